"""Calls to a data service that neither hang nor leak a secret."""

import re
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from typing import TypeVar
from urllib.parse import quote_plus

T = TypeVar("T")

RETRY_PAUSE_S = 2.0


class DeadlineError(Exception):
    """The time allowed is up."""


def retrying(call: Callable[[], T], is_passing: Callable[[Exception], bool], tries: int, within_s: float) -> T:
    """Repeat a call that fails for a passing reason. No new try starts after `within_s`."""
    give_up = time.monotonic() + within_s
    for _ in range(tries - 1):
        try:
            return call()
        except Exception as error:
            if not is_passing(error) or time.monotonic() + RETRY_PAUSE_S > give_up:
                raise
        time.sleep(RETRY_PAUSE_S)
    return call()


def before(deadline: float, call: Callable[[], T]) -> T:
    """Wait for a call until a deadline on the monotonic clock. The clients cannot be cancelled, only left behind."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    worker = threading.Thread(target=run, daemon=True)
    worker.start()
    worker.join(max(0, deadline - time.monotonic()))
    if not outcome.done():
        raise DeadlineError
    return outcome.result()


def redacted(text: str, secrets: Iterable[str]) -> str:
    """A service's words on one short line, without the secrets or any login or query in an address."""
    for secret in secrets:
        for spelling in (secret, quote_plus(secret), repr(secret)[1:-1]):
            text = text.replace(spelling, "***")
    text = re.sub(r"(?<=://)[^/\s]*@|\?\S*=\S*", "", text)
    return " ".join(text.split())[:300].rstrip(".")
