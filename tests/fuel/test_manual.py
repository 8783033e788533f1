import re
from pathlib import Path

from pytest import approx

PAGE = Path(__file__).parents[2] / "docs" / "methods" / "fuel.md"


def test_the_worked_example_gives_the_values_printed_beside_it():
    example = PAGE.read_text(encoding="utf-8").split("## A worked example")[1].split("\n## ")[0]
    scope = {}
    exec(re.search(r"```python\n(.*?)```", example, re.DOTALL)[1], scope)
    printed = re.findall(r"^\| `(\w+)` \| ([\d,.]+) \|", example, re.MULTILINE)
    assert len(printed) > 10
    for name, text in printed:
        rounding = 0.5 * 10 ** -len(text.partition(".")[2])
        assert scope["fuel"][name][0] == approx(float(text.replace(",", "")), abs=rounding), name
