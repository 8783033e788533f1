"""Fouling, what it has cost, strategies over the ship's life, and the cleaning decision."""

from pandas import DataFrame

from assets.stage import table_asset
from hullwise.lifetime import tables
from hullwise.lifetime.advice import advise
from hullwise.lifetime.calibration import calibrate
from hullwise.lifetime.forecast import compare_strategies, list_assumptions
from hullwise.lifetime.history import stored_histories
from hullwise.lifetime.losses import daily_fouling, monthly_losses
from hullwise.lifetime.measured import Measurements
from hullwise.lifetime.operating import operating_days
from hullwise.settings import Fleet

_GROWTH = ("vessels.events", "vessels.lifetime", "vessels.fuel_model")
_MONEY = (*_GROWTH, "prices")


@table_asset(
    tables.OPERATING_DAILY, group="fouling", version="3", columns=tables.OPERATING_INPUTS, plot=("date", "idle_h")
)
def operating_daily(
    fused_hourly: DataFrame,
    fuel_hourly: DataFrame,
    ship_log: DataFrame,
    vessels: DataFrame,
    fuel_calibration: DataFrame,
) -> DataFrame:
    """Idle time, sea temperature, speed and fuel for each day, from the log or else the track."""
    return operating_days(fused_hourly, fuel_hourly, ship_log, vessels, fuel_calibration)


@table_asset(tables.FOULING_CALIBRATION, group="fouling", version="3", settings=_GROWTH)
def fouling_calibration(
    operating_daily: DataFrame,
    vessels: DataFrame,
    twin_models: DataFrame,
    speed_loss_monthly: DataFrame,
    speed_loss_changes: DataFrame,
    speed_loss_trends: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """Each ship's growth model, fitted to its measured speed loss where there is any."""
    measurements = Measurements(twin_models, speed_loss_monthly, speed_loss_changes, speed_loss_trends)
    return calibrate(operating_daily, vessels, measurements, fleet)[0]


@table_asset(tables.FOULING_CLEANINGS, group="fouling", version="3", settings=_GROWTH)
def fouling_cleanings(
    operating_daily: DataFrame,
    vessels: DataFrame,
    twin_models: DataFrame,
    speed_loss_monthly: DataFrame,
    speed_loss_changes: DataFrame,
    speed_loss_trends: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """How much of the hull each listed or detected cleaning restored."""
    measurements = Measurements(twin_models, speed_loss_monthly, speed_loss_changes, speed_loss_trends)
    return calibrate(operating_daily, vessels, measurements, fleet)[1]


@table_asset(
    tables.FOULING_DAILY,
    group="fouling",
    version="3",
    settings=_GROWTH,
    reach="all",
    plot=("date", "power_increase_pct"),
)
def fouling_daily(
    operating_daily: DataFrame,
    vessels: DataFrame,
    fouling_calibration: DataFrame,
    fouling_cleanings: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """Slime, weed and shell on each day, and the roughness, resistance and power that they add."""
    return daily_fouling(stored_histories(operating_daily, vessels, fouling_calibration, fouling_cleanings, fleet))


@table_asset(
    tables.FOULING_MONTHLY,
    group="fouling",
    version="3",
    settings=_MONEY,
    plot=("month", "lost_cost"),
    headline=lambda months: (
        {"fuel lost (t)": round(float(months["lost_fuel_t"].sum()), 1)} if months["lost_fuel_t"].notna().any() else {}
    ),
)
def fouling_monthly(
    operating_daily: DataFrame,
    vessels: DataFrame,
    fouling_calibration: DataFrame,
    fouling_cleanings: DataFrame,
    fouling_daily: DataFrame,
    twin_models: DataFrame,
    speed_loss_monthly: DataFrame,
    speed_loss_changes: DataFrame,
    speed_loss_trends: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """Fuel, money and CO2 lost to fouling so far, with measured against modelled speed loss."""
    histories = stored_histories(operating_daily, vessels, fouling_calibration, fouling_cleanings, fleet)
    measurements = Measurements(twin_models, speed_loss_monthly, speed_loss_changes, speed_loss_trends)
    return monthly_losses(histories, fouling_daily, measurements)


@table_asset(tables.LIFETIME_STRATEGIES, group="lifetime", version="3", settings=_MONEY)
def lifetime_strategies(
    operating_daily: DataFrame,
    vessels: DataFrame,
    fouling_calibration: DataFrame,
    fouling_cleanings: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """Fuel, CO2 and every kind of cost of each antifouling strategy, with the cheapest schedule."""
    return compare_strategies(
        stored_histories(operating_daily, vessels, fouling_calibration, fouling_cleanings, fleet)
    )[0]


@table_asset(tables.LIFETIME_CURVES, group="lifetime", version="3", settings=_MONEY)
def lifetime_curves(
    operating_daily: DataFrame,
    vessels: DataFrame,
    fouling_calibration: DataFrame,
    fouling_cleanings: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """Each strategy's schedule, extra power and running totals, month by month."""
    return compare_strategies(
        stored_histories(operating_daily, vessels, fouling_calibration, fouling_cleanings, fleet)
    )[1]


@table_asset(tables.LIFETIME_ASSUMPTIONS, group="lifetime", version="3", settings=_MONEY)
def lifetime_assumptions(
    operating_daily: DataFrame,
    vessels: DataFrame,
    fouling_calibration: DataFrame,
    fouling_cleanings: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """The prices, costs and plans in use, each marked as stated, taken from the data, or a guess."""
    return list_assumptions(stored_histories(operating_daily, vessels, fouling_calibration, fouling_cleanings, fleet))


@table_asset(
    tables.CLEANING_ADVICE,
    group="lifetime",
    version="3",
    settings=_MONEY,
    headline=lambda advice: {str(verdict): int(ships) for verdict, ships in advice["verdict"].value_counts().items()},
)
def cleaning_advice(
    operating_daily: DataFrame,
    vessels: DataFrame,
    fouling_calibration: DataFrame,
    fouling_cleanings: DataFrame,
    fleet: Fleet,
) -> DataFrame:
    """Whether and when to clean each ship, what that saves, and how sure it is."""
    return advise(stored_histories(operating_daily, vessels, fouling_calibration, fouling_cleanings, fleet))
