"""Where the ship sailed and how complete its data is."""

import calendar

import pandas as pd

from hullwise import words
from hullwise.report import _charts as charts
from hullwise.report._blocks import Block, Chart, Field, Row, Section, Text, fold, grid
from hullwise.report._map import track_figure
from hullwise.report._results import LEAST_CHARTED_HOURS, MOST_CHARTED_UNLISTED, ShipResults, total

_SOURCES = {
    "log_h": "On-board log",
    "track_h": "AIS track",
    "wind_h": "Wind",
    "wave_h": "Waves",
    "current_h": "Currents",
    "sea_temp_h": "Sea temperature",
}
_WEATHER = {"wind_h": "wind", "wave_h": "waves", "current_h": "currents", "sea_temp_h": "sea temperature"}


def section(ship: ShipResults) -> Section:
    months = ship.rows("coverage")
    if not months:
        return Section("data", "Track and data", [Text("No data of this ship has been read.", "gap"), *_refused(ship)])
    sources = {key: name for key, name in _SOURCES.items() if (ship.has_log if key == "log_h" else ship.has_track)}
    fields = [Field("month", "Month", words.short_month), *(Field(k, f"{n} (h)", 1) for k, n in sources.items())]
    return Section(
        "data",
        "Track and data",
        [
            _map(ship) if ship.charted else _why_no_charts(months),
            _coverage_chart(months, sources) if ship.charted else None,
            _weather_gaps(months) if ship.has_track else None,
            *_refused(ship),
            fold("Hours of data", grid("Hours of data by month", "coverage", fields, months)),
        ],
    )


def _map(ship: ShipResults) -> Block:
    hours = pd.concat([ship.frame(table)[["lat", "lon", "sog_kn"]] for table in ("fused_hourly", "log_hours")])
    hours = hours.dropna(subset=["lat", "lon"])
    if hours.empty:
        return Text("There is no map, as the data holds no positions. AIS, or a log with positions, gives one.", "gap")
    return Chart(
        "Where the ship sailed", track_figure(hours), "Hourly positions, from amber at rest to dark blue at full speed."
    )


def _why_no_charts(months: list[Row]) -> Text:
    if (total(months, "hours") or 0) < LEAST_CHARTED_HOURS:
        return Text(f"The map and charts appear once the data spans {LEAST_CHARTED_HOURS} hours.", "gap")
    return Text(
        f"Of the ships that fleet.toml does not list, the {MOST_CHARTED_UNLISTED} with most data get a map and charts. "
        "List this ship to get them.",
        "gap",
    )


def _coverage_chart(months: list[Row], sources: dict[str, str]) -> Chart:
    by_month = {row["month"]: row for row in months}
    starts = pd.date_range(months[0]["month"], months[-1]["month"], freq="MS").to_pydatetime()
    hours = {start: 24 * calendar.monthrange(start.year, start.month)[1] for start in starts}
    shares = [[round(100 * (by_month.get(s, {}).get(key) or 0) / hours[s], 1) for s in starts] for key in sources]
    edges = pd.date_range(starts[0], periods=len(starts) + 1, freq="MS")
    cells = {
        "type": "heatmap",
        "x": charts.values(edges),
        "y": list(sources.values()),
        "z": shares,
        "text": [[words.short_month(start) for start in starts]] * len(sources),
        "zmin": 0,
        "zmax": 100,
        "xgap": 1,
        "ygap": 3,
        "colorscale": [[0, "#eef1f4"], [1, "#3f7399"]],
        "showscale": False,
        "hovertemplate": "%{y}, %{text}: %{z:.0f} %<extra></extra>",
    }
    figure = charts.figure(
        [cells],
        "",
        height=50 + 26 * len(sources),
        xaxis=charts.month_axis(len(starts)),
        yaxis={"autorange": "reversed", "showgrid": False},
    )
    return Chart("Share of each month that the data covers", figure, "The darker, the more complete.")


def _weather_gaps(months: list[Row]) -> Text | None:
    track = total(months, "track_h") or 1
    lacking = {name: 1 - (total(months, key) or 0) / track for key, name in _WEATHER.items()}
    found = [f"{name} for {words.share(share)}" for name, share in lacking.items() if share >= 0.05]
    if not found:
        return None
    what = "all weather data" if min(lacking.values()) > 0.9999 else f"{words.listing(found)} of its hours"
    return Text(f"The track lacks {what}. ERA5 and Copernicus Marine files in inbox/weather/ can fill gaps.", "gap")


def _refused(ship: ShipResults) -> list[Text]:
    return [
        Text(f"A file could not be read, so its data is missing here. {row['message']}", "caution")
        for table in ("log_files", "hourly_files")
        for row in ship.rows(table)
        if row["status"] == "refused"
    ]
