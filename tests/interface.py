"""What a program can rely on, as lines of text.

To list a release, run this file with that release first on the path, from a folder that holds no other copy:

    PYTHONPATH=<the release's source> python <this file> > tests/fixtures/interface-<version>.txt
"""

import argparse
import ast
import dis
import importlib
import inspect
import pkgutil
import re
import tempfile
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from hullwise.settings import Fleet
from orchestration.cli import _parser
from orchestration.definitions import build_definitions
from orchestration.reference_pages import tables_page
from resources.home import Home

PACKAGES = ("hullwise", "resources", "assets", "orchestration")


def python_names():
    """Each public name with its arguments, as `module:Class.method(required, optional=, *, keyword=)`."""
    for package in map(importlib.import_module, PACKAGES):
        inner = (found.name for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."))
        for module in (package, *(importlib.import_module(name) for name in inner if "._" not in name)):
            for name in _defined_in(module):
                value = getattr(module, name)
                yield f"{module.__name__}:{name}{_arguments(value)}"
                for member in sorted(members(value)) if _is_our_class(value) else ():
                    yield f"{module.__name__}:{name}.{member}{_arguments(getattr(value, member, None))}"


def _defined_in(module):
    """What a module only imports for its own use is not its interface; what a package's `__init__` imports is."""
    names = list(getattr(module, "__all__", ()))
    for node in ast.parse(Path(module.__file__).read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            names += [n.id for n in ast.walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)]
        elif isinstance(node, ast.ImportFrom) and hasattr(module, "__path__") and _is_ours(node.module):
            names += [alias.asname or alias.name for alias in node.names]
    return sorted({name for name in names if not name.startswith("_") and hasattr(module, name)})


def _is_ours(module_name):
    return str(module_name).split(".")[0] in PACKAGES


def _is_our_class(value):
    return inspect.isclass(value) and _is_ours(value.__module__)


def members(cls):
    """Methods, fields and the attributes that methods set, inherited ones included."""
    names = set()
    for base in filter(_is_our_class, cls.__mro__):
        names |= {*vars(base), *inspect.get_annotations(base)}
        for method in filter(inspect.isfunction, vars(base).values()):
            names |= {step.argval for step in dis.get_instructions(method) if step.opname == "STORE_ATTR"}
    return {name for name in names if not name.startswith("_") and name != "model_config"}


def _arguments(value):
    if not (inspect.isroutine(value) or inspect.isclass(value)) or not _is_ours(getattr(value, "__module__", "")):
        return ""
    try:
        parameters = inspect.signature(value).parameters.values()
    except ValueError:  # An exception that keeps the built-in constructor.
        return ""
    if any(each.name.startswith("_") and each.default is each.empty for each in parameters):
        return ""
    words = []
    for each in parameters:
        if each.kind is each.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD) and not each.name.startswith("_"):
            words.append(each.name + ("" if each.default is each.empty else "="))
    return f"({', '.join(words)})"


def python_break(line):
    """Why code that uses a line of `python_names` would now fail, or None. A name may move if it still imports."""
    module, name, member, arguments = re.fullmatch(r"([\w.]+):(\w+)(?:\.(\w+))?(?:\((.*)\))?", line).groups()
    try:
        value = getattr(importlib.import_module(module), name)
        if member and not hasattr(value, member) and inspect.isclass(value) and member in members(value):
            return None if arguments is None else "it is no longer a method"
        value = getattr(value, member) if member else value
    except (ImportError, AttributeError):
        return "it is gone"
    return None if arguments is None else call_break(value, arguments)


def call_break(function, arguments):
    """Try the old calls: all by name, only what was required, and all that could be in order."""
    words = [word for word in arguments.split(", ") if word]
    by_name = {word.rstrip("="): word.rstrip("=") for word in words if word != "*"}
    in_order = list(by_name)[: words.index("*") if "*" in words else None]
    try:
        signature = inspect.signature(function)
        signature.bind(**by_name)
        signature.bind(**{name: name for name in by_name if name in words})
        bound = signature.bind(*in_order, **{name: name for name in by_name if name not in in_order})
    except TypeError as error:
        return str(error)
    moved = [given for name, given in bound.arguments.items() if isinstance(given, str) and given != name]
    return f"the place of {', '.join(moved)} has changed" if moved else None


def commands(parser=None, path="hullwise"):
    parser = parser or _parser()
    yield path
    for place, action in enumerate(action for action in parser._actions if not action.option_strings):
        if isinstance(action, argparse._SubParsersAction):
            for name, command in action.choices.items():
                yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} <argument {place + 1}>"
    for flag, action in parser._option_string_actions.items():
        yield f"{path} {flag}"
        yield from (f"{path} {flag} {choice}" for choice in action.choices or ())


def settings(annotation=Fleet, path=""):
    """Each key of `fleet.toml`, and each word that it can be set to."""
    if isinstance(annotation, str):
        yield f"{path} = {annotation}"
    elif inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            key = f"{path}.{field.alias or name}".lstrip(".")
            yield key
            yield from settings(field.annotation, key)
    for inner in get_args(annotation):
        yield from settings(inner, path)


def dagster_names():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "fleet.toml").write_text(
            'first_month = "2023-01"\n[[vessels]]\nmmsi = 219990001\n', encoding="utf-8"
        )
        made = build_definitions(Home(Path(folder)))
        yield from (f"asset {key.to_user_string()}" for key in made.resolve_asset_graph().get_all_asset_keys())
    for kind in ("job", "sensor", "schedule"):
        yield from (f"{kind} {each.name}" for each in getattr(made, f"{kind}s"))


def columns():
    for section in tables_page().split("\n## ")[1:]:
        for name, kind in re.findall(r"^\| `(\w+)` \| (.+?) \|", section, re.MULTILINE):
            yield f"{section.split()[0]}.{name} {kind}"


LISTS = {"python": python_names, "command": commands, "setting": settings, "dagster": dagster_names, "column": columns}

if __name__ == "__main__":
    for label, listed in LISTS.items():
        print(*(f"{label} {line}" for line in sorted(set(listed()))), sep="\n")
