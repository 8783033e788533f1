"""Simulated tracks written as the Danish Maritime Authority writes its archives, dirt included."""

import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from hullwise.months import Month
from hullwise.simulate.ships import Member

_HEADER = (
    "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name,"
    "Ship type,Cargo type,Width,Length,Type of position fixing device,Draught,Destination,ETA,Data source type,A,B,C,D"
)
_BASE_STATION = {
    "Type of mobile": "Base Station",
    "MMSI": 2_199_999,
    "Latitude": 55.15,
    "Longitude": 14.88,
    "Navigational status": "Unknown value",
    "Ship type": "Undefined",
    "Destination": "Unknown",
}
_ON_EVERY_ROW = {"IMO": "Unknown", "Callsign": "Unknown", "Type of position fixing device": "GPS"}
_DUPLICATED_SHARE = 0.05
_NO_POSITION_SHARE = 0.002
_OUTAGES_PER_DAY = 0.03


def broadcast(rng: np.random.Generator, mmsi: int, name: str, ship: Member) -> pd.DataFrame:
    """The ship's reports as shore stations hear them: with noise, outages and now and then no position."""
    track, count = ship.track, len(ship.track)
    ship_type, length_m, width_m = ship.broadcast
    lost = rng.random(count) < _NO_POSITION_SHARE
    reports = pd.DataFrame(
        {
            "# Timestamp": track["time"] + pd.to_timedelta(rng.integers(0, 10, count), unit="s"),
            "Type of mobile": "Class A",
            "MMSI": mmsi,
            "Latitude": (track["lat"] + rng.normal(0, 2e-5, count)).round(6).mask(lost, 91.0),
            "Longitude": (track["lon"] + rng.normal(0, 3e-5, count)).round(6).mask(lost, 0.0),
            "Navigational status": track["status"],
            "SOG": (track["sog_kn"] * rng.normal(1, 0.004, count)).round(1).mask(lost),
            "COG": (np.round(10 * track["cog_deg"] + rng.normal(0, 8, count)) % 3600 / 10).mask(lost),
            "Heading": np.round(track["heading_deg"] + rng.normal(0, 0.8, count)) % 360,
            "Name": name.upper(),
            "Ship type": ship_type,
            "Width": width_m,
            "Length": length_m,
            "Draught": track["draught_m"].round(1),
            "Destination": track["destination"],
        }
    )
    heard = np.ones(count, dtype=bool)
    for first in rng.integers(0, count, round(_OUTAGES_PER_DAY * (track["time"].iloc[-1] - track["time"][0]).days)):
        heard[first : first + rng.integers(4, 40)] = False
    # Categories keep a hundred ships' reports small.
    return reports[heard].astype(dict.fromkeys(reports.select_dtypes("str").columns, "category"))


def write_archives(rng: np.random.Generator, folder: Path, fleet: list[pd.DataFrame], months: list[Month]) -> None:
    """One zipped CSV file a month, in order of time, with duplicates and a base station mixed in."""
    folder.mkdir(parents=True, exist_ok=True)
    for month in months:
        station = {"# Timestamp": pd.date_range(month.start, month.end, freq="6h", inclusive="left"), **_BASE_STATION}
        ships = [ship.iloc[slice(*ship["# Timestamp"].searchsorted([month.start, month.end]))] for ship in fleet]
        rows = pd.concat([*ships, pd.DataFrame(station)], ignore_index=True)
        rows = pd.concat([rows, rows.sample(frac=_DUPLICATED_SHARE, random_state=rng)])
        rows = rows.sort_values("# Timestamp", kind="stable").assign(**_ON_EVERY_ROW, **{"Data source type": "AIS"})
        table = pa.Table.from_pandas(rows.reindex(columns=_HEADER.split(",")), preserve_index=False)
        time = pc.strftime(table[0].cast(pa.timestamp("s")), "%d/%m/%Y %H:%M:%S")
        text = pa.BufferOutputStream()
        options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
        pyarrow.csv.write_csv(table.set_column(0, "time", time), text, options)
        member = zipfile.ZipInfo(f"aisdk-{month}.csv", (month.year, month.number, 1, 0, 0, 0))
        member.external_attr = 0o644 << 16
        with zipfile.ZipFile(folder / f"aisdk-{month}.zip", "w") as archive:
            archive.writestr(member, f"{_HEADER}\n".encode() + text.getvalue().to_pybytes(), zipfile.ZIP_DEFLATED, 1)
