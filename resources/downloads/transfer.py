"""Fetches a file of known size over HTTP, resuming wherever it was cut."""

import time
from pathlib import Path

import requests

from resources.downloads.patience import Service

_SECONDS_BETWEEN_LINES = 30


class WrongSizeError(Exception):
    """The server's file is not the one that was announced."""


def transfer(
    service: Service, url: str, size_bytes: int, part: Path, title: str, timeout_s: float, verify: bool = True
) -> None:
    """Complete `part` to `size_bytes`. Raises `WrongSizeError`, `DeadlineError` or the last error of requests."""

    def attempt() -> None:
        size = part.stat().st_size
        headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={size}-"} if size else {})
        timeout = min(timeout_s, service.seconds_left())
        with requests.get(url, headers=headers, stream=True, timeout=timeout, verify=verify) as response:
            if response.status_code not in (200, 206, 416):
                raise requests.HTTPError(f"HTTP {response.status_code} for the file", response=response)
            if response.status_code == 200:  # The server starts over.
                size = 0
                as_announced = response.headers.get("Content-Length", str(size_bytes)) == str(size_bytes)
            else:
                as_announced = response.headers.get("Content-Range") == f"bytes {size}-{size_bytes - 1}/{size_bytes}"
            # Keep the last bytes before a break; the size is checked below.
            response.raw.enforce_content_length = False
            with part.open("ab" if size else "wb") as file:
                told = time.monotonic()
                for chunk in response.iter_content(1 << 16) if as_announced else ():
                    size += file.write(chunk)
                    if size > size_bytes:
                        break
                    service.seconds_left()
                    if time.monotonic() - told > _SECONDS_BETWEEN_LINES:
                        service.say(f"{title}: {size / size_bytes:.0%} of {amount(size_bytes)}")
                        told = time.monotonic()
        if not as_announced or size > size_bytes:
            part.unlink()
            raise WrongSizeError(f"the file does not have the {size_bytes:,} bytes announced")
        if size < size_bytes:
            raise requests.exceptions.ChunkedEncodingError("the transfer keeps breaking off")

    def held() -> int:
        return part.stat().st_size

    part.touch()
    service.call(lambda: attempt() if held() < size_bytes else None, progress=held)


def amount(size_bytes: float) -> str:
    unit, scale = ("GB", 1e9) if size_bytes >= 1e9 else ("MB", 1e6) if size_bytes >= 1e6 else ("kB", 1e3)
    return f"{size_bytes / scale:,.1f} {unit}"
