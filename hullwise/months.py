"""Calendar months in UTC, the unit in which everything is stored and refreshed."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime


@dataclass(frozen=True, order=True)
class Month:
    """A month; `str(month)` is `YYYY-MM` and `month + 1` is the next one."""

    year: int
    number: int

    @classmethod
    def parse(cls, text: str) -> "Month":
        """Read `YYYY-MM`, with or without a day after it."""
        match = re.fullmatch(r"(\d{4})-(\d{1,2})(-\d{1,2})?", text.strip())
        if not match or not 1 <= int(match[2]) <= 12 or not 1900 <= int(match[1]) <= 2200:
            raise ValueError(f"{text!r} is not a month; write it as YYYY-MM, such as 2021-06")
        return cls(int(match[1]), int(match[2]))

    @classmethod
    def of(cls, moment: date) -> "Month":
        return cls(moment.year, moment.month)

    @classmethod
    def current(cls) -> "Month":
        return cls.of(datetime.now(UTC))

    @property
    def start(self) -> datetime:
        return datetime(self.year, self.number, 1)

    @property
    def end(self) -> datetime:
        """The first instant of the next month."""
        return (self + 1).start

    def through(self, last: "Month") -> list["Month"]:
        count = (last.year - self.year) * 12 + last.number - self.number + 1
        return [self + step for step in range(count)]

    def __add__(self, months: int) -> "Month":
        year, index = divmod(self.year * 12 + self.number - 1 + months, 12)
        return Month(year, index + 1)

    def __str__(self) -> str:
        return f"{self.year:04d}-{self.number:02d}"
