"""The parts that a page is made of. All text in them is plain; the template escapes it."""

import base64
import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from hullwise.report.csv_export import rows_to_csv
from hullwise.words import MISSING, number

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Text:
    """A paragraph. A `caution` limits what a result means; a `gap` says why there is none and what would give it."""

    text: str
    tone: Literal["plain", "caution", "gap", "small"] = "plain"


@dataclass(frozen=True)
class Figure:
    """One headline number."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Figures:
    items: Sequence[Figure]


@dataclass(frozen=True)
class Chart:
    """A Plotly figure as plain data."""

    title: str
    figure: dict[str, Any]
    caption: str = ""


@dataclass(frozen=True)
class Field:
    """A column of a table: `key` heads it in the CSV and `label` on the page. One without a label is CSV only."""

    key: str
    label: str | None = None
    show: int | Callable[[Any], str] = str
    """Decimals of a number, or a function that words the value."""
    high_key: str | None = None
    """With it, the column shows a range from `key` to this, and the CSV holds both ends."""
    link_key: str | None = None
    exported: bool = True
    align_right: bool = False

    @property
    def numeric(self) -> bool:
        return self.align_right or isinstance(self.show, int)

    def text(self, row: Row) -> str:
        ends = [row.get(key) for key in self.keys]
        return MISSING if None in ends else " to ".join(map(self._worded, ends))

    @property
    def keys(self) -> list[str]:
        return [self.key, self.high_key] if self.high_key else [self.key]

    def _worded(self, value: Any) -> str:
        return number(value, self.show) if isinstance(self.show, int) else self.show(value)


@dataclass(frozen=True)
class Grid:
    """A table with its download. Columns that are empty throughout are left off the page."""

    title: str
    name: str
    fields: Sequence[Field]
    rows: Sequence[Row]
    caption: str = ""
    highlight: Callable[[Row], bool] = lambda row: False
    download_only: bool = False

    @property
    def shown(self) -> list[Field]:
        return [f for f in self.fields if f.label is not None and any(r.get(f.key) is not None for r in self.rows)]

    def csv_link(self, simulated: bool) -> str:
        """A data URL. Its byte-order mark makes Excel read the names as UTF-8."""
        keys = [key for f in self.fields if f.exported for key in f.keys]
        mark = {"simulated": True} if simulated and "simulated" not in keys else {}
        rows = ([*(_exported(row.get(key)) for key in keys), *mark.values()] for row in self.rows)
        content = rows_to_csv([*keys, *mark], rows).encode("utf-8-sig", "replace")
        return "data:text/csv;charset=utf-8;base64," + base64.b64encode(content).decode()


@dataclass(frozen=True)
class Fold:
    """Detail that stays closed until asked for, and opens for print."""

    title: str
    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Calculator:
    """Fields for the reader's own prices, each a name, a label and a value. It redraws the chart just before it."""

    prices: Sequence[tuple[str, str, float]]
    data: dict[str, Any]
    caption: str


Block = Text | Figures | Chart | Grid | Fold | Calculator | None


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    """`answer` holds the opening sentences under their labels; `file_stem` starts the names of its downloads."""

    kind: Literal["ship", "fleet", "scenario"]
    title: str
    subtitle: str
    file_stem: str
    answer: Mapping[str, str]
    sections: Sequence[Section]
    figures: Sequence[Figure] = ()
    credits: Sequence[str] = field(default_factory=list)
    simulated: bool = False

    @property
    def charts(self) -> list[Chart]:
        return [block for section in self.sections for block in _walk(section.blocks) if isinstance(block, Chart)]

    @property
    def has_calculator(self) -> bool:
        return any(isinstance(block, Calculator) for section in self.sections for block in section.blocks)


def fold(title: str, *blocks: Block) -> Fold | None:
    """A fold, or nothing if it would be empty."""
    kept = [block for block in blocks if block is not None]
    return Fold(title, kept) if kept else None


def grid(title: str, name: str, fields: Sequence[Field], rows: Sequence[Row], **options: Any) -> Grid | None:
    """A table, or nothing if it has no rows."""
    return Grid(title, name, fields, rows, **options) if rows else None


def _walk(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Fold):
            yield from _walk(block.blocks)


def _exported(value: Any) -> Any:
    if isinstance(value, datetime.datetime):
        return value.date() if value.time() == datetime.time() else value
    return round(value, 5) if isinstance(value, float) else value
