"""Made-up AIS lines, archives and homes."""

import io
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from assets import ais
from assets.building import build
from hullwise.ais.tables import DROP_REASONS
from resources.home import Home
from resources.inbox.intake import Intake
from resources.store import Store

SHIP, OTHER = 219000734, 265522730
START = datetime(2022, 10, 15, 11)
HEADER = (
    "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name,"
    "Ship type,Cargo type,Width,Length,Type of position fixing device,Draught,Destination,ETA,Data source type,A,B,C,D"
)


def line(time=START, lat=57.0, lon=11.0, mmsi=SHIP, sog=10.0, cog=0.0, heading=0, **other):
    field = {
        "kind": "Class A",
        "imo": 9107370,
        "name": "TEST",
        "type": "Passenger",
        "length": 54,
        "draught": 2.9,
    } | other
    time = time if isinstance(time, str) else f"{time:%d/%m/%Y %H:%M:%S}"
    return (
        f"{time},{field['kind']},{mmsi},{lat:.6f},{lon:.6f},Under way using engine,0.0,{sog},{cog},{heading},"
        f"{field['imo']},OXXL,{field['name']},{field['type']},,15,{field['length']},GPS,{field['draught']},PORT,,AIS,"
        "24,30,7,8"
    )


def northwards(count, step_s=10, start=START, lat=57.0, sog=10.0, **other):
    return [
        line(start + timedelta(seconds=step_s * k), lat + sog * step_s * k / 3600 / 60, sog=sog, **other)
        for k in range(count)
    ]


def track(count=12, step_s=300, start=START, lat=57.0, lon=11.0, sog=12.0, course=0.0, mmsi=SHIP):
    """A steady passage as a frame, rounded as AIS rounds."""
    seconds, angle = np.arange(count) * step_s, np.radians(course)
    north = sog * seconds / 3600 / 60 * np.cos(angle)
    east = sog * np.cumsum(np.diff(seconds, prepend=0) / np.cos(np.radians(lat + north))) / 3600 / 60 * np.sin(angle)
    times = pd.Timestamp(start) + pd.to_timedelta(seconds, unit="s")
    columns = {"mmsi": mmsi, "time": times, "lat": (lat + north).round(5), "lon": (lon + east).round(5)}
    return pd.DataFrame(columns | {"sog": sog, "cog": float(course)})


def text(lines):
    return "\n".join([HEADER, *lines, ""]).encode()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def kept_rows(folder, every_row=False):
    tables = [pq.read_table(path).to_pandas() for path in sorted(folder.glob("*.parquet"))]
    if not tables:
        return pd.DataFrame()
    rows = pd.concat(tables).astype({"description": str})
    return rows[(rows.pop("verdict") == 0) | every_row].reset_index(drop=True)


def drops(facts):
    """The reasons that applied, once the counts are seen to add up."""
    assert facts["rows_read"] == facts["rows_kept"] + sum(facts[name] for name in DROP_REASONS)
    return {name.removeprefix("rows_"): facts[name] for name in DROP_REASONS if facts[name]}


def make_home(root, files=None, settings="", first_month="2022-01"):
    (root / "inbox" / "ais").mkdir(parents=True, exist_ok=True)
    (root / "fleet.toml").write_text(f'first_month = "{first_month}"\n{settings}')
    for name, content in (files or {}).items():
        (root / "inbox" / "ais" / name).write_bytes(content)
    return Home.open(root)


def materialise(home, recipes=(ais.ais_files, ais.ais_positions, ais.ais_static, ais.ais_hourly), months=None):
    """Run the assets without Dagster, and return their tables."""
    store, tables = Store(home), {}
    for recipe in recipes:
        touched = {month for entry in Intake(home, "ais").entries() for month in entry.months}
        due = months or sorted(touched | set(store.records(recipe.table))) if recipe.is_monthly else [None]
        list(build(recipe, store, due, "test", lambda _: None))
        tables[recipe.name] = store.read(recipe.table)
    return tables
