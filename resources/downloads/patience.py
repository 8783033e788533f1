"""Calls to a data service that outlast its outages, and neither hang nor leak a secret."""

import math
import re
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TypeVar
from urllib.parse import quote_plus

from hullwise.errors import DownloadError
from hullwise.months import Month

T = TypeVar("T")
M = TypeVar("M", bound=Month | None)

RETRY_PAUSE_S = 2.0
PASSING_STATUSES = (408, 429, 500, 502, 503, 504)
# Errors of requests, urllib3, botocore and the system, by name, since the services' clients take seconds to import.
_SILENT = {"ConnectionError", "Timeout", "TimeoutError", "HTTPClientError", "CouldNotConnectToAuthenticationSystem"}
_BROKEN = {"ChunkedEncodingError", "IncompleteReadError", "ProtocolError", "RetryError", "JSONDecodeError"}

_services_of_run: ContextVar[dict[str, "Service"]] = ContextVar("services_of_run")


class DeadlineError(Exception):
    """The time allowed is up."""


class ServiceError(DownloadError):
    """No month can be had from the service for now: it is silent, or refuses the account."""


def kinds(error: Exception) -> set[str]:
    """The names of an error's class and of those that it derives from."""
    return {kind.__name__ for kind in type(error).__mro__}


def http_status(error: Exception) -> int | None:
    response = getattr(error, "response", None)
    if isinstance(response, dict):  # botocore
        return response.get("ResponseMetadata", {}).get("HTTPStatusCode")
    return getattr(response, "status_code", None)


def is_silence(error: Exception) -> bool:
    return bool(kinds(error) & _SILENT)


def is_outage(error: Exception) -> bool:
    """Whether the same call may well succeed later."""
    return bool(kinds(error) & (_SILENT | _BROKEN)) or http_status(error) in PASSING_STATUSES


def doubling_pauses_s() -> tuple[float, ...]:
    """Eight pauses, of eight and a half minutes in all."""
    return tuple(RETRY_PAUSE_S * 2**doublings for doublings in range(8))


def deadline_in(minutes: float) -> float:
    """A deadline on the monotonic clock."""
    return time.monotonic() + 60 * minutes


@dataclass
class Service:
    """One run's dealings with a data service.

    One that has answered is waited for through all of `pauses_s`. One that never has, or that has used them up
    already, gets no new try after `brief_s`: the fault is then more likely an address or a machine that is offline.
    """

    name: str
    say: Callable[[str], None] = lambda _line: None
    deadline: float = math.inf
    pauses_s: Sequence[float] = field(default_factory=doubling_pauses_s)
    brief_s: float = 15
    has_answered: bool = False
    is_given_up: bool = False
    refusal: str | None = None
    notices: set[str] = field(default_factory=set)

    def call(
        self,
        call: Callable[[], T],
        is_passing: Callable[[Exception], bool] = is_outage,
        has_answered: Callable[[Exception], bool] = lambda error: http_status(error) is not None,
        progress: Callable[[], int] = lambda: 0,
    ) -> T:
        """Repeat a call that fails for a passing reason. The pauses start afresh whenever `progress` has grown."""
        pauses, started, furthest = iter(self.pauses_s), time.monotonic(), progress()
        while True:
            try:
                result = call()
            except Exception as error:
                if not is_passing(error):
                    raise
                if progress() > furthest:
                    pauses, furthest = iter(self.pauses_s), progress()
                    self.has_answered, self.is_given_up = True, False
                    continue
                self.has_answered |= has_answered(error)
                pause_s, is_brief = next(pauses, None), self.is_given_up or not self.has_answered
                if pause_s is None or (is_brief and time.monotonic() + pause_s > started + self.brief_s):
                    self.is_given_up = True
                    raise
                fault = f"answers HTTP {status}" if (status := http_status(error)) else "does not answer"
            else:
                self.has_answered, self.is_given_up = True, False
                return result
            if pause_s > self.brief_s:
                self.say(f"{self.name} {fault}; trying again in {pause_s:.0f} s.")
            self.wait(pause_s)

    def seconds_left(self) -> float:
        """Until the deadline. Raises `DeadlineError` if there are none."""
        if (left_s := self.deadline - time.monotonic()) <= 0:
            raise DeadlineError
        return left_s

    def wait(self, seconds: float) -> None:
        time.sleep(min(seconds, self.seconds_left()))

    def pass_on(self, words: str) -> None:
        """Tell the user what the service announces, once."""
        if words not in self.notices:
            self.notices.add(words)
            self.say(f"{self.name} says: {words}")


@contextmanager
def one_run() -> Iterator[None]:
    """Within this block, or an outer one, what is learnt of a service is kept from one request to the next."""
    token = _services_of_run.set(_services_of_run.get({}))
    try:
        yield
    finally:
        _services_of_run.reset(token)


@contextmanager
def dealing_with(name: str, say: Callable[[str], None], deadline: float = math.inf) -> Iterator[Service]:
    """The service as the earlier requests of this run left it. After a `ServiceError` it is not contacted again."""
    service = _services_of_run.get({}).setdefault(name, Service(name))
    if service.refusal:
        raise ServiceError(service.refusal)
    service.say, service.deadline = say, deadline
    try:
        yield service
    except ServiceError as error:
        service.refusal = str(error)
        raise


def month_by_month(months: Iterable[M], download: Callable[[M], Iterable[T]]) -> Iterator[T]:
    """What `download` yields for each month. Those that fail stop no other, and are raised together at the end."""
    failures: dict[str, tuple[str, list[str]]] = {}
    with one_run():
        for month in months:
            try:
                yield from download(month)
            except DownloadError as error:
                failures.setdefault(str(error).replace(str(month), ""), (str(error), []))[1].append(str(month))
    if failures:
        raise DownloadError("\n  ".join(message + _likewise(failed[1:]) for message, failed in failures.values()))


def _likewise(months: list[str]) -> str:
    named = ", ".join(months) if len(months) <= 4 else f"{len(months)} more months, up to {months[-1]}"
    return f" The same holds for {named}." if months else ""


def retrying(call: Callable[[], T], is_passing: Callable[[Exception], bool], tries: int, within_s: float) -> T:
    """Repeat a call that fails for a passing reason. No new try starts after `within_s`."""
    impatient = Service("", pauses_s=[RETRY_PAUSE_S] * (tries - 1), brief_s=within_s, is_given_up=True)
    return impatient.call(call, is_passing)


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


def redacted(text: str, secrets: Iterable[str], length: int = 300) -> str:
    """A service's words on one short line, without the secrets or any login or query in an address."""
    for secret in secrets:
        for spelling in (secret, quote_plus(secret), repr(secret)[1:-1]):
            text = text.replace(spelling, "***")
    text = re.sub(r"(?<=://)[^/\s]*@|\?\S*=\S*", "", text)
    return " ".join(text.split())[:length].rstrip(".")


def notice(text: str, secrets: Iterable[str]) -> str:
    """A service's announcement, fit to show."""
    return f"{redacted(text, secrets, length=600)}."
