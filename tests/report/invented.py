"""Invented results in the pipeline's tables, so that pages can be tested without running the stages."""

import numpy as np
import pandas as pd

from hullwise.schema import all_tables
from hullwise.settings import Fleet

MMSI = 219999001
START = pd.Timestamp("2021-01-01")
LOG_METHODS = ("hybrid", "iso19030", "deep_elm", "shallow_elm")
STRATEGIES = ("current", "optimum", "none", "5y", "3y", "2y", "1y", "grooming", "in-water-1y", "in-water-6m")


def fleet(note=None, mmsis=(MMSI,)):
    events = [{"date": "2021-01-20", "kind": "hull-cleaning", "note": note}]
    return Fleet(first_month="2021-01", vessels=[{"mmsi": mmsi, "events": events} for mmsi in mmsis])


def table(table_name, /, **columns):
    """A table from lists and constants; a column that is not given is NULL."""
    rows = max((len(value) for value in columns.values() if not np.isscalar(value) and np.ndim(value)), default=1)
    declared = all_tables()[table_name]
    columns = {"mmsi": MMSI, **columns} if "mmsi" in declared.names else columns
    return declared.conform(pd.DataFrame(columns, index=range(rows)))


def joined(*ships):
    return {name: pd.concat([s[name] for s in ships if name in s], ignore_index=True) for name in set().union(*ships)}


def renumbered(tables, mmsi):
    return {name: frame.assign(mmsi=mmsi) for name, frame in tables.items() if "mmsi" in frame}


def glimpses(count):
    """Ships with a few minutes of AIS each."""
    mmsis = 200_000_000 + np.arange(count)
    return {
        "vessels": table("vessels", mmsi=mmsis, name=[f"Ship {mmsi}" for mmsi in mmsis], simulated=False),
        "fused_hourly": table(
            "fused_hourly", mmsi=mmsis, time=START, lat=55.0, lon=12.0, coverage_share=0.1, track_source="ais"
        ),
        "ais_files": table("ais_files", file="inbox/ais/a.csv", status="ok", layout="Danish", rows_kept=count),
    }


def ship(days=90, name="Nordkap", simulated=False, text="Remark.", evidence="log"):
    """A ship with every result. `text` stands wherever a user's words can end up."""
    hours = pd.date_range(START, periods=24 * days, freq="h")
    dates, months = hours[::24], pd.date_range(START, hours[-1], freq="MS")
    vessel = {"type": "tanker", "type_source": "stated", "beam_m": 32.2, "beam_m_source": "estimated", "note": text}
    return {
        "vessels": table("vessels", name=name, simulated=simulated, **vessel),
        **_track(hours, months, text),
        **_speed_model(),
        **(_speed_loss(hours, dates, months) if evidence == "log" else {}),
        **_lifetime(dates, months, evidence, text),
    }


def _track(hours, months, text):
    random = np.random.default_rng(0)
    sums = {
        **{"covered_h": 700.0, "coverage_share": 0.95, "moving_h": 500.0, "distance_nm": 6000.0, "fuel_t": 600.0},
        **{"calm_fuel_t": 450.0, "wind_fuel_t": 20.0, "wave_fuel_t": 30.0, "aux_fuel_t": 100.0, "co2_t": 1900.0},
        **{"under_way_fuel_t": 550.0, "calibrated": True, "uncalibrated_fuel_t": 500.0, "fuel_kg_nm": 100.0},
        **{"capped_hours": 4, "out_of_range_hours": 7},
    }
    year = table("fuel_totals", period="year", start=START, cii_attained_g_nm=6.54, cii_rating="C", **sums)
    reach_deg = len(months) / 5
    lat, lon = 55 + random.uniform(0, reach_deg, len(hours)), 14.5 - random.uniform(0, 2 * reach_deg, len(hours))
    sources = {"track_source": "ais", "wind_source": "interpolated", "current_source": "missing"}
    return {
        "ais_files": table("ais_files", file="inbox/ais/a.csv", status="ok", layout="Danish", rows_kept=1),
        "log_files": table("log_files", file="inbox/logs/b.csv", status="refused", message=text),
        "fused_hourly": table("fused_hourly", time=hours, lat=lat, lon=lon, sog_kn=lon, coverage_share=1.0, **sources),
        "fuel_totals": pd.concat([table("fuel_totals", period="month", start=months, **sums), year]),
        "fuel_voyages": table("fuel_voyages", start=hours[::3], end=hours[::3], complete=True, **sums),
        "fuel_calibration": table(
            "fuel_calibration",
            basis="sea_trial",
            applied=True,
            factor=1.2,
            trial_power_kw=6000.0,
            model_power_kw=5000.0,
        ),
    }


def _speed_model():
    scores = {"r2": 0.93, "mae_kn": 0.5, "baseline_r2": 0.88, "baseline_mae_kn": 0.8}
    intervals = {"interval_share": 0.9, "interval_coverage_share": 0.87, "interval_width_kn": 2.0}
    return {
        "speed_models": table("speed_models", model="extra_trees", hours_used=2000, **scores, **intervals),
        "speed_scores": table(
            "speed_scores",
            model="extra_trees",
            features=["extended", "course_only"],
            protocol="leave_month_out",
            is_default=[True, False],
            mae_kn=[0.5, 0.8],
        ),
        "speed_importance": table("speed_importance", feature=["course", "wind"], mae_increase_kn=[1.0, 0.1]),
        "grey_box_totals": table("grey_box_totals", hours=2000, fuel_at_observed_speed_t=1000.0, difference_pct=-1.5),
    }


def _speed_loss(hours, dates, months):
    random = np.random.default_rng(1)
    times = pd.date_range(START, hours[-1], freq="15min")

    def by_method(table_name, **columns):
        frames = [table(table_name, method=method, **columns) for method in LOG_METHODS]
        found = pd.concat(frames, ignore_index=True)
        return {table_name: found.assign(is_default=found["method"] == "hybrid") if "is_default" in found else found}

    rising = np.linspace(1, 4, len(months))
    interval = {"low_pct": rising - 0.5, "high_pct": rising + 0.5}
    trend = {"start_pct": 1.0, "end_pct": 4.0, "drift_pct_per_year": 3.0, "is_significant": True}
    step = {"step_pct": -2.5, "listed": False, "kind": "unlisted-recovery", "note": "Nobody listed this step."}
    readings = by_method("speed_loss", time=times)["speed_loss"]
    return {
        "ship_log": table("ship_log", time=times, interval_s=900.0),
        "speed_loss": readings.assign(speed_loss_pct=random.normal(3, 2, len(readings))),
        **by_method("twin_models", status="ok", evidence="log", relative_to="the hull after docking"),
        **by_method("speed_loss_daily", day=dates, speed_loss_pct=random.normal(3, 1, len(dates))),
        **by_method("speed_loss_monthly", month=months, speed_loss_pct=rising, days=20, evidence="log", **interval),
        **by_method("speed_loss_trends", start_time=START, end_time=dates[-1], begins_with="first-data", **trend),
        **by_method("speed_loss_changes", time=START + pd.Timedelta(days=10), **step),
        **by_method("speed_loss_recoveries", date=dates[19], kind="hull-cleaning", recovered_pct=2.7),
        **by_method("speed_loss_ks_tests", time=months, distance_share=0.2, rejected=True),
        "iso_filters": table("iso_filters", step=1, filter="true_wind", rows_removed=1234, applied=True),
        "iso_indicators": table("iso_indicators", indicator="maintenance_trigger", number=1, value_pct=-3.3),
    }


def _lifetime(dates, months, evidence, text):
    common = {"currency": "EUR", "evidence": evidence}
    lost = {"lost_fuel_t": 20.0, "lost_co2_t": 62.0, "lost_cost": 1e4, "lost_low_cost": 8e3, "lost_high_cost": 12e3}
    basis = {"basis": "measured" if evidence == "log" else "prior"}
    loss_pct = np.r_[np.linspace(1, 4, len(months))[:-1], np.linspace(4, 6, 13)]
    condition = {"speed_loss_pct": loss_pct, "low_pct": loss_pct - 0.5, "high_pct": loss_pct + 0.5, **basis}
    every_month = pd.date_range(START, periods=len(loss_pct), freq="MS")
    decided = (
        ("clean now", "clean", "pays_now") if evidence == "log" else ("not enough evidence", "inspect", "not_measured")
    )
    losses = {"measured_speed_loss_pct": 3.0 if evidence == "log" else None, "modelled_speed_loss_pct": 2.9}
    order = np.arange(len(STRATEGIES))
    ahead = np.tile(np.arange(240), len(STRATEGIES))
    return {
        "hull_condition": table(
            "hull_condition",
            month=every_month,
            is_forecast=every_month > months[-1],
            power_increase_pct=12.0,
            **condition,
        ),
        "hull_events": table(
            "hull_events", date=START + pd.Timedelta(days=19), kind="hull-cleaning", source="stated", note=text
        ),
        "fouling_monthly": table(
            "fouling_monthly", month=months, fuel_t=500.0, fuel_source="model", **lost, **losses, **common
        ),
        "lifetime_strategies": table(
            "lifetime_strategies",
            strategy=STRATEGIES,
            label=["current plan", text, *STRATEGIES[2:]],
            **{"years": 20, "fuel_t": 1e5, "lost_fuel_t": 1e4, "fuel_cost": 4e7, "docking_cost": 1e5 * order},
            **{"total_cost": 4e7 + 1e5 * abs(order - 1), "saving": 1e5 * (1 - abs(order - 1))},
            **{"is_cheapest": order == 1, "is_allowed": order != 2, **common},
        ),
        "lifetime_curves": table(
            "lifetime_curves",
            strategy=np.repeat(STRATEGIES, 240),
            month_number=ahead,
            elapsed_years=ahead / 12,
            power_increase_pct=ahead % 60 / 2,
        ),
        "lifetime_assumptions": table(
            "lifetime_assumptions",
            setting="prices.fuel_per_t",
            label="Fuel",
            value=500.0,
            unit="EUR/t",
            source="default",
        ),
        "cleaning_advice": table(
            "cleaning_advice",
            as_of=dates[-1],
            **dict(zip(("verdict", "next_step", "reason_code"), decided, strict=True)),
            **{"baseline": "habit", "prices_guessed": True, "docking_guessed": False, "speed_loss_pct": 4.0, **basis},
            **{"next_saving": 123_456.0, "next_saving_low": 60_000.0, "next_saving_high": 190_000.0},
            **{"saving_until": pd.Timestamp("2027-05-01"), "break_even_cost": 150_000.0, "cleaning_cost": 26_544.0},
            **{"inspection_cost": 2500.0, "polish_saving": 7000.0, "waiting_cost": 9000.0},
            **{"best_date": dates[-1], "next_docking": pd.Timestamp("2027-05-01"), "cleanings": 1},
            **{"saving": 123_456.0, "saving_low": 60_000.0, "saving_high": 190_000.0, "delay_cost": 9000.0},
            **{"power_increase_pct": 12.0, "fouling_monthly_cost": 11_000.0, "reason": text, **common},
        ),
    }
