"""A program written against a release keeps working.

`tests/fixtures/interface-0.1.0.txt` lists commit 12ee8e5, and was made by `tests/interface.py`. Each release adds a
file. None is ever edited: where a test fails, bring the old name back as a thin call of the new code.
"""

from pathlib import Path

import pytest

from tests.interface import LISTS, call_break, python_break

LISTINGS = sorted((Path(__file__).parents[1] / "fixtures").glob("interface-*.txt"))


def released(label):
    lines = (line.split(" ", 1) for path in LISTINGS for line in path.read_text(encoding="utf-8").splitlines())
    found = {rest for first, rest in lines if first == label}
    assert found, f"no release lists a {label}"
    return found


def test_released_python_names_import_and_take_their_arguments():
    broken = [f"{line}: {why}" for line in sorted(released("python")) if (why := python_break(line))]
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize("label", ["command", "setting", "dagster", "column"])
def test_nothing_released_has_gone(label):
    gone = sorted(released(label) - set(LISTS[label]()))
    assert not gone, "\n".join(gone)


@pytest.mark.parametrize(
    ("now", "breaks"),
    [
        (lambda a, b=1, *, c=2: 0, False),
        (lambda a=0, b=1, c=2, d=3: 0, False),
        (lambda *args, **kwargs: 0, False),
        (lambda a, b=1: 0, True),
        (lambda a, renamed=1, *, c=2: 0, True),
        (lambda a, new=0, b=1, *, c=2: 0, True),
        (lambda b=1, a=0, *, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, b, *, c=2: 0, True),
        (lambda a, b=1, *, new, c=2: 0, True),
        (None, True),
    ],
)
def test_a_changed_signature_breaks_only_where_an_old_call_would(now, breaks):
    assert bool(call_break(now, "a, b=, *, c=")) == breaks


def test_a_name_is_gone_unless_it_imports_from_its_old_place():
    for line in ("hullwise.gone:name", "hullwise.events:gone", "hullwise.events:Event.gone"):
        assert python_break(line) == "it is gone"
    assert python_break("hullwise.events:Event.date") is None
    assert python_break("hullwise.events:Section") is None
