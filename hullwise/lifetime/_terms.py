"""The prices, costs and current plan of one ship, with every default filled in and recorded."""

from dataclasses import dataclass
from typing import NamedTuple

from hullwise.lifetime.settings import ROUGH_RATES_PER_EUR, STANDARD_COATING, Coating, Prices, Upkeep

_SMALL_BOAT_M = 24
_SURVEY_CYCLE_MONTHS = 60
_FUEL_EUR_T = 650.0
DEFAULT_CLEANED_SHARE = 0.8
_CLEANED = "Part of the growth that a cleaning in the water removes"


class Assumption(NamedTuple):
    """A row of `lifetime_assumptions`."""

    setting: str
    label: str
    value: float | None
    unit: str
    source: str


class Ledger(list[Assumption]):
    """The assumptions made so far."""

    def choose(
        self, setting: str, label: str, unit: str, stated: float | None, default: float, origin: str = "default"
    ) -> float:
        """The stated value or else the default, recorded as such."""
        value, source = (default, origin) if stated is None else (stated, "stated")
        self.append(Assumption(setting, label, value, unit, source))
        return value

    def record(self, setting: str, label: str, unit: str, value: float | None, stated: bool) -> None:
        self.append(Assumption(setting, label, value, unit, "stated" if stated else "default"))


@dataclass(frozen=True)
class FuelTerms:
    """What a tonne of fuel costs and emits."""

    currency: str
    price_per_t: float
    carbon_per_t: float
    co2_per_fuel: float

    @property
    def cost_per_t(self) -> float:
        return self.price_per_t + self.carbon_per_t * self.co2_per_fuel


@dataclass(frozen=True)
class Terms:
    """Everything about a ship's upkeep that is decided by people and markets. Amounts are in `fuel.currency`."""

    fuel: FuelTerms
    discount_rate_pct: float
    cleaning: float
    docking: float
    grooming_per_year: float
    cleaning_off_hire: float
    docking_off_hire: float
    coatings: dict[str, Coating]
    coating_costs: dict[str, float]
    coating: str
    cleaned_share: float
    dock_every_months: int
    clean_every_months: int | None
    max_docking_interval_months: int
    off_hire_per_day: float
    cleaning_days: float


def coatings(upkeep: Upkeep) -> dict[str, Coating]:
    return {coating.name: coating for coating in (Coating(name=STANDARD_COATING), *upkeep.coatings)}


def fuel_terms(prices: Prices, co2_per_fuel: float, own_price_per_t: float | None, ledger: Ledger) -> FuelTerms:
    money, stated = prices.currency, prices.model_fields_set
    if money != "EUR":
        label = "Exchange rate for the default amounts"
        ledger.record(
            "prices.rate_per_eur", label, f"{money}/EUR", rate_per_eur(prices), prices.rate_per_eur is not None
        )
    if own_price_per_t is not None:
        price = ledger.choose("fuel_per_t", "Fuel price", f"{money}/t", own_price_per_t, 0)
    elif prices.fuel_per_l is not None:
        density = prices.fuel_density_kg_l
        price = 1000 / density * ledger.choose("prices.fuel_per_l", "Fuel price", f"{money}/L", prices.fuel_per_l, 0)
        ledger.record("prices.fuel_density_kg_l", "Fuel density", "kg/L", density, "fuel_density_kg_l" in stated)
    else:
        default = _rounded(_FUEL_EUR_T * rate_per_eur(prices))
        price = ledger.choose("prices.fuel_per_t", "Fuel price", f"{money}/t", prices.fuel_per_t, default)
    ledger.record(
        "prices.carbon_per_t", "Carbon price", f"{money}/t CO2", prices.carbon_per_t, "carbon_per_t" in stated
    )
    return FuelTerms(money, price, prices.carbon_per_t, co2_per_fuel)


def resolve_terms(
    upkeep: Upkeep,
    prices: Prices,
    fuel: FuelTerms,
    length_m: float,
    wetted_area_m2: float,
    ledger: Ledger,
    usual_cleaned_share: tuple[float, str] = (DEFAULT_CLEANED_SHARE, "default"),
    usual_docking_months: int | None = None,
    carries_passengers: bool = False,
) -> Terms:
    """Fill what the user left out with guesses for a ship of this size."""
    money, costs, area = prices.currency, upkeep.costs, wetted_area_m2
    rate_stated = "discount_rate_pct" in prices.model_fields_set
    ledger.record("prices.discount_rate_pct", "Discount rate", "% a year", prices.discount_rate_pct, rate_stated)
    ledger.record("years", "Years compared", "years", upkeep.years, "years" in upkeep.model_fields_set)

    def amount(name: str, label: str, unit: str, default_eur: float) -> float:
        return work_cost(name, label, default_eur, upkeep, prices, ledger, unit)

    def days(name: str, work: str, default: float) -> float:
        return ledger.choose(
            f"costs.{name}", f"Time out of service for a {work}", "days", getattr(costs, name), default
        )

    cleaning = amount("cleaning", "A cleaning in the water", "", 6 * area**0.85)
    docking = amount("docking", "A docking, without the coating", "", 15 * area**1.1)
    paint_per_m2 = amount("coating_per_m2", "Coating", "/m²", 25)
    grooming = amount("grooming_per_year", "Grooming", "/year", 150 * area**0.85)
    off_hire = amount("off_hire_per_day", "Earnings lost while out of service", "/day", 7 * area**0.9)
    cleaning_days = days("cleaning_days", "cleaning", 0.5)
    docking_days = days("docking_days", "docking", round(1.5 * area**0.23))

    for own in upkeep.coatings:
        label, stated = f"Pace of growth on {own.name}", "growth_factor" in own.model_fields_set
        ledger.record(f"coatings.{own.name}.growth_factor", label, "× self-polishing", own.growth_factor, stated)
        if own.cost_per_m2 is not None:
            ledger.record(
                f"coatings.{own.name}.cost_per_m2", f"Coating with {own.name}", f"{money}/m²", own.cost_per_m2, True
            )
    paints = coatings(upkeep)
    guess = guessed_docking_months(length_m, carries_passengers)
    dock_every, longest = _docking_intervals(upkeep, guess, usual_docking_months, ledger)
    label, clean_every = "Current plan: cleaning in the water every", upkeep.clean_every_months
    ledger.record("clean_every_months", label, "months", clean_every, clean_every is not None)
    return Terms(
        fuel=fuel,
        discount_rate_pct=prices.discount_rate_pct,
        cleaning=cleaning,
        docking=docking,
        grooming_per_year=grooming,
        cleaning_off_hire=off_hire * cleaning_days,
        docking_off_hire=off_hire * docking_days,
        coatings=paints,
        coating_costs={n: area * (paint_per_m2 if c.cost_per_m2 is None else c.cost_per_m2) for n, c in paints.items()},
        coating=upkeep.coating,
        cleaned_share=ledger.choose("cleaned_share", _CLEANED, "share", upkeep.cleaned_share, *usual_cleaned_share),
        dock_every_months=dock_every,
        clean_every_months=clean_every,
        max_docking_interval_months=longest,
        off_hire_per_day=off_hire,
        cleaning_days=cleaning_days,
    )


def work_cost(
    name: str, label: str, default_eur: float, upkeep: Upkeep, prices: Prices, ledger: Ledger, unit: str = ""
) -> float:
    default = _rounded(default_eur * rate_per_eur(prices))
    return ledger.choose(f"costs.{name}", label, prices.currency + unit, getattr(upkeep.costs, name), default)


def guessed_docking_months(length_m: float, carries_passengers: bool) -> int:
    """A passenger ship's bottom is surveyed every year."""
    return 12 if carries_passengers or length_m < _SMALL_BOAT_M else _SURVEY_CYCLE_MONTHS


def _docking_intervals(upkeep: Upkeep, guess: int, habit: int | None, ledger: Ledger) -> tuple[int, int]:
    longest = upkeep.max_docking_interval_months
    usual = min(habit or guess, longest or _SURVEY_CYCLE_MONTHS)
    label, source = "Current plan: docking every", "data" if usual == habit else "default"
    every = int(ledger.choose("dock_every_months", label, "months", upkeep.dock_every_months, usual, source))
    label, default = "Longest time allowed between dockings", max(_SURVEY_CYCLE_MONTHS, every)
    return every, int(ledger.choose("max_docking_interval_months", label, "months", longest, default))


def rate_per_eur(prices: Prices) -> float:
    return 1.0 if prices.currency == "EUR" else prices.rate_per_eur or ROUGH_RATES_PER_EUR[prices.currency]


def _rounded(guess: float) -> float:
    """Two digits, so that a guess does not look like a quotation."""
    return float(f"{guess:.2g}")
