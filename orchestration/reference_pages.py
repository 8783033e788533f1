"""Writes the manual's pages on tables and settings from their declarations: `make docs`."""

import inspect
import json
import sys
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from assets.catalogue import recipes
from hullwise.schema import SQL_TYPES, Table
from hullwise.settings import Fleet
from resources.warehouse import LINEAGE

_GENERATED = "<!-- Written by `make docs` from the code; edit the declarations, not this page. -->"


def tables_page() -> str:
    lines = [
        "# Tables",
        _GENERATED,
        "Each asset is a table of the same name in `warehouse.duckdb`. Times are UTC. A name ends in its unit; `_pct` "
        "runs to 100 and `_share` to 1. Bearings say `from` or `to`; `off_bow` runs from 0 (from ahead) to 180. "
        "Missing is NULL, never zero.",
    ]
    groups = dict.fromkeys(recipe.group for recipe in recipes().values())
    tables = {group: [recipe.table for recipe in recipes().values() if recipe.group == group] for group in groups}
    tables["bookkeeping"] = [LINEAGE]
    index = [(f"`{group}`", ", ".join(f"[{t.name}](#{t.name})" for t in own)) for group, own in tables.items()]
    lines.append(_markdown_table(("Group", "Tables"), index))
    for table in (table for own in tables.values() for table in own):
        lines += _table_section(table)
    return "\n\n".join(lines) + "\n"


def settings_page() -> str:
    lines = [
        "# Settings",
        _GENERATED,
        "A home's settings are in its `fleet.toml`. A `[vessels.…]` section belongs to the `[[vessels]]` entry above "
        "it. After a change, the next run recomputes what depends on it and nothing else.",
        *_settings_sections(Fleet, "", {}),
    ]
    return "\n\n".join(lines) + "\n"


def _table_section(table: Table) -> list[str]:
    facts = [f"Key: {', '.join(f'`{name}`' for name in table.key)}."] if table.key else []
    facts += [f"Stored by month of `{table.time_column}`."] if table.time_column else []
    facts += ["A view on the store's files."] if table.bulk else []
    rows = [(f"`{column.name}`", SQL_TYPES[column.kind], column.doc) for column in table.columns]
    return [f"## {table.name}", " ".join([table.doc, *facts]), _markdown_table(("Column", "Type", "Meaning"), rows)]


def _settings_sections(model: type[BaseModel], path: str, shown: dict[type, str]) -> Iterator[str]:
    summary = " ".join((inspect.getdoc(model) or "").split())
    if summary.startswith("`") and "`: " in summary:
        summary = summary.split("`: ", 1)[1]
    yield f"## {path or 'Top level'}"
    if model in shown:
        yield f"The same keys as `{shown[model]}`."
        return
    shown[model] = path
    yield summary[:1].upper() + summary[1:]
    fields = sorted(model.model_fields.items(), key=lambda item: not item[1].is_required())
    rows = [(f"`{name}`", _default(field), _meaning(field)) for name, field in fields if field.description]
    yield _markdown_table(("Setting", "Default", "Meaning"), rows)
    for name, field in fields:
        for inner in _leaves(field.annotation):
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                yield from _settings_sections(inner, f"{path}.{name}".lstrip("."), shown)


def _leaves(annotation: Any) -> Iterator[Any]:
    """The plain types and literal values inside an annotation."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is None:
        yield annotation
    elif origin is Literal:
        yield from arguments
    elif origin in (Annotated, Union, types.UnionType, tuple, list, dict):
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from _leaves(argument)


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default_factory or isinstance(field.default, BaseModel) or field.default in (None, (), {}):
        return ""
    return f"`{json.dumps(field.default, default=str)}`"


def _meaning(field: FieldInfo) -> str:
    text = field.description or ""
    choices = [leaf for leaf in _leaves(field.annotation) if isinstance(leaf, str | int)]
    if not all(str(choice) in text for choice in choices):
        text += f" One of {', '.join(f'`{choice}`' for choice in choices)}."
    return text


def _markdown_table(header: tuple[str, ...], rows: list[Any]) -> str:
    lines = [header, ("---",) * len(header), *rows]
    return "\n".join(
        f"| {' | '.join(' '.join(cell.split()).replace('|', chr(92) + '|') for cell in line)} |" for line in lines
    )


PAGES = {"tables.md": tables_page, "settings.md": settings_page}

if __name__ == "__main__":
    for page_name, page in PAGES.items():
        Path(sys.argv[1], page_name).write_text(page(), encoding="utf-8")
