"""`hullwise query`."""

import sys
from pathlib import Path

import pandas as pd

from hullwise.report.csv_export import to_csv
from resources.home import Home
from resources.warehouse import Warehouse

_ROWS_SHOWN = 1000


def run(path: Path, statement: str, as_csv: bool) -> int:
    warehouse = Warehouse(Home.open(path))
    for warning in warehouse.catch_up():
        print(f"Warning: {warning}", file=sys.stderr)
    answer = warehouse.query(statement)
    if as_csv:
        sys.stdout.write(to_csv(answer))
    elif answer.empty:
        print("  ".join(answer.columns), "(no rows)", sep="\n")
    else:
        print(answer.head(_ROWS_SHOWN).astype(object).map(_cell).to_string(index=False))
        if len(answer) > _ROWS_SHOWN:
            print(f"({_ROWS_SHOWN:,} of {len(answer):,} rows; --csv prints all)")
    return 0


def _cell(value: object) -> str:
    if value is None or value is pd.NA or value is pd.NaT:
        return "NULL"
    return f"{value:.10g}" if isinstance(value, float) else str(value)
