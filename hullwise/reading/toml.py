"""Read a TOML file into a pydantic model, and say in plain words what is wrong with it."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from hullwise.errors import InputError
from hullwise.reading.suggest import closest
from hullwise.reading.text import read_text

Model = TypeVar("Model", bound=BaseModel)
_Place = tuple[str | int, ...]

_MAX_PROBLEMS = 20
_EXPECTED = {
    "int": "a whole number",
    "float": "a number, with a decimal point and no unit or quotes",
    "finite": "a finite number",
    "bool": "true or false",
    "string": "text in double quotes",
    "date": "a date such as 2021-06-30",
    "datetime": "a date and time such as 2021-06-30T12:00:00Z",
    "list": "a list in square brackets",
    "tuple": "a list in square brackets",
    "dict": "a section of keys and values",
    "model": "a section of keys and values",
}
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


def load_model(path: Path, model: type[Model]) -> Model:
    """The file's settings. Raises one `InputError` that lists every problem with its line and cure."""
    # Text copied from a web page brings non-breaking spaces, and sometimes its code fence.
    text = re.sub(r"(?m)^```\w*$", "", read_text(Path(path)).replace("\xa0", " "))
    return validated(model, _parse(path, text), path, text)


def validated(model: type[Model], data: dict[str, Any], path: Path | str, text: str = "") -> Model:
    """Settings from plain data. `path` names them in the `InputError`, and their `text` gives it the lines."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        details = error.errors()
    lines = _key_lines(text)
    problems = sorted(dict.fromkeys(_problems(details, model, data, lines)), key=lambda problem: problem[0])
    if len(problems) == 1:
        _, place, problem, cure = problems[0]
        raise InputError(path, problem, cure, place or None)
    listed = [f"\n  {place or 'top'}: {problem}. {cure}".rstrip() for _, place, problem, cure in problems]
    more = f"\n  and {len(listed) - _MAX_PROBLEMS} more." if len(listed) > _MAX_PROBLEMS else ""
    raise InputError(
        path, f"{len(listed)} settings are wrong", "Correct these:" + "".join(listed[:_MAX_PROBLEMS]) + more
    )


def _parse(path: Path, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(path, "brackets are nested too deeply", "Remove the extra brackets.") from None
    except ValueError as error:
        lines = text.rstrip("\n").split("\n")
        found = re.search(r"at line (\d+)", str(error))
        number = min(int(found[1]), len(lines)) if found else len(lines)
        reason = re.sub(r" \(at .*", "", str(error))
        line = lines[number - 1].strip()[:120]
        problem = f"`{line}` is not valid TOML ({reason[:1].lower()}{reason[1:120]})"
        raise InputError(path, problem, _syntax_cure(line, reason), f"line {number}") from None


def _syntax_cure(line: str, reason: str) -> str:
    value = line.partition("=")[2].partition("#")[0].strip()
    cures = (
        (re.search("[“”„‘’]", line), 'Use straight quotes ("), not curly ones.'),
        ("overwrite" in reason or "twice" in reason, "Give it once, or start a new entry with its [[header]]."),
        ("\\" in value, "Write a path with forward slashes, or put it in single quotes."),
        (re.fullmatch(r"-?\d+([,. ]\d+)+", value), "Write numbers with a decimal point and no thousands separator."),
        (re.fullmatch(r"\d{4}-\d\d?", value), f'Put a month in double quotes: "{value}".'),
        (re.search(r"=\s*\d+[-/.]\d+[-/.]\d+", line), "Write a date that exists as YYYY-MM-DD, such as 2021-06-30."),
        (re.fullmatch(r"0\d+", value), "Leave out the leading zero."),
        (re.fullmatch(r"-?[\d.]+\s*[A-Za-z%].*", value), "Leave out the unit, or put text in double quotes."),
        (value.lower() in ("true", "false", "yes", "no"), "Write true or false, in lower case."),
        (value.count('"') % 2, "Close the double quotes."),
        (value[:1].isalpha(), f'Put text in double quotes: "{value}".'),
        ("Unclosed" in reason, "Put a comma after each item, and close every bracket."),
        (line.startswith("["), "Write a header as [name], or as [[name]] for an entry of a list."),
    )
    return next((cure for applies, cure in cures if applies), "Write each setting as key = value; # starts a comment.")


def _key_lines(text: str) -> dict[_Place, int]:
    """The line of each header and key. tomllib keeps no positions, so this follows the headers itself."""
    lines: dict[_Place, int] = {}
    entries: dict[_Place, int] = {}
    section: _Place = ()
    key, item = section, 0
    for number, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*(\[\[?)([\w.\s\"'-]+)\]\]?\s*(#|$)", line):
            section = ()
            names = _names(header[2])
            for position, name in enumerate(names, 1):
                section += (name,)
                lines.setdefault(section, number)
                if header[1] == "[[" and position == len(names):
                    entries[section] = entries.get(section, -1) + 1
                if section in entries:
                    section += (entries[section],)
            lines.setdefault(section, number)
        elif assignment := re.match(r"([\w.\s\"'-]+)=", line):
            key, item = section + _names(assignment[1]), 0
            lines.setdefault(key, number)
        elif line.lstrip().startswith("{"):
            lines[(*key, item)] = number
            item += 1
    return lines


def _names(dotted: str) -> tuple[str, ...]:
    return tuple(name.strip(" \t\"'") for name in dotted.split("."))


def _problems(
    details: list[ErrorDetails], model: type[BaseModel], data: dict[str, Any], lines: dict[_Place, int]
) -> Iterator[tuple[int, str, str, str]]:
    """Line, place, problem and cure of each error."""
    sections = dict(_sections(model, ()))
    unknown = [detail["loc"] for detail in details if detail["type"] == "extra_forbidden"]
    for detail in details:
        place = _existing(detail, data)
        names = tuple(part for part in place if isinstance(part, str))
        if detail["type"] == "missing" and any(
            other[:-1] == place[:-1] and closest(str(other[-1]), sections.get(names[:-1], ())) == place[-1]
            for other in unknown
        ):
            continue  # The mistyped key's own message covers it.
        line = next((lines[place[:depth]] for depth in range(len(place), 0, -1) if place[:depth] in lines), 0)
        parent = place[:-1] if place and isinstance(place[-1], str) else place
        where = ".".join(str(part) if isinstance(part, str) else f"#{part + 1}" for part in parent).replace(".#", " #")
        label = f"line {line}" + (f" (in {where})" if where else "") if line else where
        if detail["type"] == "extra_forbidden":
            yield line, label, *_unknown_key(names, sections)
        else:
            yield line, label, *_wrong_value(names, detail)


def _existing(detail: ErrorDetails, data: Any) -> _Place:
    """The error's place without the labels that pydantic adds for the members of a union."""
    place: _Place = ()
    for part in detail["loc"]:
        if (isinstance(data, dict) and part in data) or (isinstance(data, list) and part in range(len(data))):
            place, data = (*place, part), data[part]  # type: ignore[index]
    return (*place, detail["loc"][-1]) if detail["type"] == "missing" else place


def _sections(model: type[BaseModel], names: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], list[str]]]:
    """The keys that each section takes."""
    yield names, [field.alias or name for name, field in model.model_fields.items()]
    for name, field in model.model_fields.items():
        for inner in _models_in(field.annotation) if len(names) < 6 else ():
            yield from _sections(inner, (*names, field.alias or name))


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models_in(argument)]


def _unknown_key(names: tuple[str, ...], sections: dict[tuple[str, ...], list[str]]) -> tuple[str, str]:
    key, here = names[-1], sections.get(names[:-1], [])
    homes = [_header(section) for section, keys in sections.items() if key in keys]
    if homes and not closest(key, here, cutoff=0.85):
        if nested := next((section for section in sections if section[-1:] == (key,)), None):
            homes = [f"{homes[0]}, as `{'.'.join(nested)}`"]
        return f"`{key}` is in the wrong section", f"It belongs {' or '.join(homes)}."
    problem = f"`{key[:80]}` is not a setting"
    if meant := closest(key, here):
        return problem, f"Did you mean `{meant}`?"
    for section, keys in sections.items():
        if meant := closest(key, keys, cutoff=0.8):
            return problem, f"Did you mean `{meant}`, {_header(section)}?"
    return problem, f"Remove it. The settings here are: {', '.join(here)}." if here else "Remove it."


def _header(section: tuple[str, ...]) -> str:
    return f"under the `{'.'.join(section)}` header" if section else "at the top, above the first header"


def _wrong_value(names: tuple[str, ...], detail: ErrorDetails) -> tuple[str, str]:
    kind, value, context = detail["type"], detail["input"], detail.get("ctx", {})
    key = f"`{names[-1]}`" if names else "the file"
    stated = f"{key} is " + (f'"{value[:60]}"' if isinstance(value, str) else str(value)[:60])
    if kind == "missing":
        return f"{key} is missing", "Add it."
    if kind in ("value_error", "assertion_error"):
        message = str(context.get("error", detail["msg"])).rstrip(".")
        problem, _, cure = message.partition("; ")
        cure = cure[:1].upper() + cure[1:] + ("" if cure.endswith("?") else ".") if cure else "Correct it."
        return f"in {key}, {problem}" if names else problem, cure
    if kind in ("literal_error", "enum"):
        choices = re.findall(r"'([^']*)'", context["expected"]) or re.findall(r"\d+", context["expected"])
        meant = closest(str(value), choices)
        return f"{stated}, which is not a choice", f'Did you mean "{meant}"? ' * bool(meant) + (
            f"Choose from {', '.join(choices)}."
        )
    if bound := next((name for name in _BOUNDS if name in context), None):
        limit = context[bound]
        shown = f"{limit:,.10g}" if isinstance(limit, int | float) else limit
        return (
            f"{stated}, which is not plausible",
            f"It must be {_BOUNDS[bound]} {shown}; check the value and its unit.",
        )
    if value in ("", []):
        return f"{key} is empty", "Give it a value, or leave it out."
    if kind in ("list_type", "tuple_type") and isinstance(value, dict):
        return f"{key} must be a list", f"Write its header with double brackets: [[{'.'.join(names)}]]."
    if kind in ("model_type", "dict_type") and isinstance(value, list):
        return f"{key} must be one section", f"Write its header with single brackets: [{'.'.join(names)}]."
    if expected := _EXPECTED.get(kind.partition("_")[0]) if "too_" not in kind and "pattern" not in kind else None:
        return stated, f"It must be {expected}."
    return stated, detail["msg"].replace("Input should", "It must").rstrip(".") + "."
