import csv
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hullwise.report.csv_export import to_csv


def cells(text, delimiter=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))


@pytest.mark.parametrize("name", ["=1+1", "+SUM(A1)", "-2+3", "@A1", " =1+1", "＝1+1"])
def test_a_formula_becomes_text_in_cells_and_headers(name):
    assert cells(to_csv(pd.DataFrame({name: [name]}))) == [[f"'{name}"], [f"'{name}"]]


def test_numbers_dates_and_ordinary_text_are_unchanged():
    frame = pd.DataFrame(
        {
            "loss": [-1.5, None],
            "small": pd.array([0.1, -0.2], dtype="float32"),
            "mmsi": pd.array([219026000, None], dtype="Int64"),
            "time": pd.to_datetime(["2021-03-04 05:00", None]),
            "name": ['Ærø, "Express"', "A-1 = B"],
        }
    )
    assert to_csv(frame) == (
        'loss,small,mmsi,time,name\n-1.5,0.1,219026000,2021-03-04 05:00:00,"Ærø, ""Express"""\n,-0.2,,,A-1 = B\n'
    )


def test_repeated_headers_and_no_rows():
    assert to_csv(pd.DataFrame([[1, 2]], columns=["a", "a"])) == "a,a\n1,2\n"
    assert to_csv(pd.DataFrame({"a": []})) == "a\n"


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text(alphabet='=+-@;,"\t\r\n a', max_size=8))
def test_no_cell_starts_a_formula_whatever_the_separator(name):
    text = to_csv(pd.DataFrame({"mmsi": [1], "name": [name]}))
    assert cells(text)[1][1].replace("'", "") == name
    for delimiter in ",;\t":
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for row in cells(text, delimiter) for cell in row)
