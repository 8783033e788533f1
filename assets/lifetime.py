"""Operating days, the hull's condition, and the decision."""

from typing import Any

from pandas import DataFrame, MultiIndex

from assets.stage import table_asset
from hullwise.condition.evidence import LogResults
from hullwise.condition.fleet import CONDITION_TABLES, rates_of_ships
from hullwise.condition.rows import stored_conditions
from hullwise.condition.tables import FOULING_RATES
from hullwise.decision.fleet import DECISION_TABLES
from hullwise.fuel.calibration import fuel_basis
from hullwise.lifetime.advice import advise
from hullwise.lifetime.calibration import calibrate
from hullwise.lifetime.forecast import compare_strategies, list_assumptions
from hullwise.lifetime.history import stored_histories
from hullwise.lifetime.losses import daily_fouling, monthly_losses
from hullwise.lifetime.measured import Measurements
from hullwise.operating.days import OperatingDays, days_by_ship
from hullwise.operating.observed import operating_days
from hullwise.operating.tables import OPERATING_DAILY, OPERATING_INPUTS
from hullwise.settings import Fleet
from hullwise.ship import fleet_ships
from hullwise.stages import decide, estimate_conditions

_HULL = ("vessels.events", "vessels.paint", "vessels.lifetime", "vessels.fuel_model", "vessels.speed_loss")


def _days(operating_daily: DataFrame, vessels: DataFrame, filed_events: DataFrame, fleet: Fleet) -> list[OperatingDays]:
    return list(days_by_ship(operating_daily, fleet_ships(fleet, vessels, filed_events)))


def _fuel_lost(months: DataFrame) -> dict[str, Any]:
    return (
        {"fuel lost (t)": round(float(months["lost_fuel_t"].sum()), 1)} if months["lost_fuel_t"].notna().any() else {}
    )


def _counted(rows: DataFrame, column: str) -> dict[str, Any]:
    return {str(value): int(ships) for value, ships in rows[column].value_counts().items()}


@table_asset(
    OPERATING_DAILY,
    group="fouling",
    columns={**OPERATING_INPUTS, "log_weather": ("mmsi", "time", "sea_temp_c")},
    plot=("date", "idle_h"),
)
def operating_daily(
    fused_hourly: DataFrame,
    fuel_hourly: DataFrame,
    ship_log: DataFrame,
    vessels: DataFrame,
    fuel_calibration: DataFrame,
    log_weather: DataFrame | None = None,
) -> DataFrame:
    """Idle time, sea temperature, speed and fuel for each day, from the log or else the track."""
    if log_weather is not None and len(log_weather):
        met = log_weather.groupby([log_weather["mmsi"], log_weather["time"].dt.floor("D")])["sea_temp_c"].mean()
        on_the_day = met.reindex(MultiIndex.from_arrays([ship_log["mmsi"], ship_log["time"].dt.floor("D")]))
        ship_log = ship_log.assign(water_temp_c=ship_log["water_temp_c"].fillna(on_the_day.set_axis(ship_log.index)))
    return operating_days(fused_hourly, fuel_hourly, ship_log, vessels, fuel_calibration)


@table_asset(FOULING_RATES, group="fouling", settings=_HULL, by_ship=True, by_finished_months=True)
def fouling_rates(
    operating_daily: DataFrame,
    vessels: DataFrame,
    filed_events: DataFrame,
    twin_models: DataFrame,
    speed_loss_daily: DataFrame,
    speed_loss_changes: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """How fast each measured ship fouls, which informs the prior of her sisters."""
    logs = LogResults(twin_models, speed_loss_daily, speed_loss_changes)
    return rates_of_ships(_days(operating_daily, vessels, filed_events, fleet), logs.of)


@table_asset(
    CONDITION_TABLES,
    group="fouling",
    settings=_HULL,
    reach="all",
    by_ship=True,
    by_finished_months=True,
    whole=("fouling_rates",),
    plot={"hull_condition": ("month", "speed_loss_pct"), "fouling_daily": ("date", "power_increase_pct")},
    headline={"fouling_calibration": lambda states: _counted(states, "basis")},
)
def condition(
    operating_daily: DataFrame,
    vessels: DataFrame,
    filed_events: DataFrame,
    twin_models: DataFrame,
    speed_loss_daily: DataFrame,
    speed_loss_changes: DataFrame,
    fouling_rates: DataFrame,
    fleet: Fleet,
) -> dict[str, DataFrame]:
    """Each hull's loss against a clean one, from its log, its events and what real fleets lose."""
    logs = LogResults(twin_models, speed_loss_daily, speed_loss_changes)
    return estimate_conditions(_days(operating_daily, vessels, filed_events, fleet), logs.of, fouling_rates)


@table_asset(
    DECISION_TABLES,
    group="lifetime",
    settings=(*_HULL, "prices"),
    by_ship=True,
    by_finished_months=True,
    plot={"fouling_monthly": ("month", "lost_cost")},
    headline={"cleaning_advice": lambda advice: _counted(advice, "verdict"), "fouling_monthly": _fuel_lost},
)
def decision(
    operating_daily: DataFrame,
    vessels: DataFrame,
    filed_events: DataFrame,
    hull_condition: DataFrame,
    fouling_calibration: DataFrame,
    fouling_cleanings: DataFrame,
    fuel_calibration: DataFrame,
    fuel_totals: DataFrame,
    fleet: Fleet,
) -> dict[str, DataFrame]:
    """What fouling has cost, whether and when to clean, and strategies over the life, all from the condition."""
    all_days = _days(operating_daily, vessels, filed_events, fleet)
    conditions = stored_conditions(all_days, fouling_calibration, fouling_cleanings, hull_condition)
    return decide(conditions, fuel_basis(fuel_calibration, vessels), fuel_totals)


# In release 0.1.0 each of these was a recipe of its own, which a program could call.


@condition.part
def fouling_calibration(operating_daily: DataFrame, vessels: DataFrame, *tables: Any, **named: Any) -> DataFrame:
    return calibrate(operating_daily, vessels, *_measured(*tables, **named))[0]


@condition.part
def fouling_cleanings(operating_daily: DataFrame, vessels: DataFrame, *tables: Any, **named: Any) -> DataFrame:
    return calibrate(operating_daily, vessels, *_measured(*tables, **named))[1]


@condition.part
def fouling_daily(*tables: Any, **named: Any) -> DataFrame:
    return daily_fouling(stored_histories(*tables, **named))


@decision.part
def fouling_monthly(
    operating_daily: DataFrame,
    vessels: DataFrame,
    fouling_calibration: DataFrame,
    fouling_cleanings: DataFrame,
    fouling_daily: DataFrame,
    *tables: Any,
    **named: Any,
) -> DataFrame:
    measurements, fleet = _measured(*tables, **named)
    histories = stored_histories(operating_daily, vessels, fouling_calibration, fouling_cleanings, fleet)
    return monthly_losses(histories, fouling_daily, measurements)


@decision.part
def lifetime_strategies(*tables: Any, **named: Any) -> DataFrame:
    return compare_strategies(stored_histories(*tables, **named))[0]


@decision.part
def lifetime_curves(*tables: Any, **named: Any) -> DataFrame:
    return compare_strategies(stored_histories(*tables, **named))[1]


@decision.part
def lifetime_assumptions(*tables: Any, **named: Any) -> DataFrame:
    return list_assumptions(stored_histories(*tables, **named))


@decision.part
def cleaning_advice(*tables: Any, **named: Any) -> DataFrame:
    return advise(stored_histories(*tables, **named))


def _measured(
    twin_models: DataFrame,
    speed_loss_monthly: DataFrame,
    speed_loss_changes: DataFrame,
    speed_loss_trends: DataFrame,
    fleet: Fleet,
) -> tuple[Measurements, Fleet]:
    return Measurements(twin_models, speed_loss_monthly, speed_loss_changes, speed_loss_trends), fleet
