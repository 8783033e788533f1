"""Settings of the lifetime comparison. Amounts that a user states are in `prices.currency`; defaults are in euros."""

import datetime
from collections import Counter
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, field_validator, model_validator

from hullwise.section import Section

STANDARD_COATING = "self-polishing"
BUILT_IN_STRATEGIES = ("none", "5y", "3y", "2y", "1y", "grooming", "in-water-1y", "in-water-6m", "current", "optimum")
# Round figures, good enough to convert default costs that are themselves guesses.
ROUGH_RATES_PER_EUR = {
    "EUR": 1.0, "USD": 1.1, "GBP": 0.85, "DKK": 7.5, "NOK": 11.5, "SEK": 11.0, "ISK": 150.0, "CHF": 0.95, "PLN": 4.3,
    "CAD": 1.5, "AUD": 1.7, "NZD": 1.9, "SGD": 1.5, "HKD": 9.0, "CNY": 8.0, "JPY": 165.0, "KRW": 1500.0, "INR": 95.0,
}  # fmt: skip
SEA_TEMPS_C = {"equatorial": 27.5, "mediterranean": 16.7, "aegean": 16.6, "marmara": 15.1, "black": 14.6}


def _day_of_year(text: str) -> str:
    try:
        return datetime.datetime.strptime(f"2000-{text}", "%Y-%m-%d").strftime("%m-%d")
    except ValueError:
        raise ValueError(f'{text!r} is not a day of the year; write month and day, such as "04-15"') from None


_DayOfYear = Annotated[str, AfterValidator(_day_of_year)]
_Name = Annotated[str, StringConstraints(min_length=1, max_length=80)]


class Prices(Section):
    """`[prices]`: fuel, carbon and money."""

    currency: Annotated[str, StringConstraints(to_upper=True, min_length=1, max_length=8)] = "EUR"
    """The currency of every amount that you state and of every result, such as `USD`."""
    rate_per_eur: float | None = Field(default=None, gt=0, le=1e7)
    """Units of `currency` to one euro. It converts the default costs, which are in euros. Common currencies have a
    rough built-in rate; any other needs this setting."""
    fuel_per_t: float | None = Field(default=None, gt=0)
    """Price of a tonne of fuel. The default is a guess of 650 euros."""
    fuel_per_l: float | None = Field(default=None, gt=0)
    """Price of a litre of fuel, in place of `fuel_per_t`."""
    fuel_density_kg_l: float = Field(default=0.85, ge=0.4, le=1.1)
    """Kilograms in a litre of fuel; 0.85 is diesel."""
    fuel_range_pct: float = Field(default=30, ge=0, le=90)
    """Per cent by which the fuel price may be higher or lower, for the range of a saving. The default is a guess."""
    carbon_per_t: float = Field(default=0, ge=0)
    """Price of a tonne of CO2, times the share of the emissions on which it is due."""
    eu_allowance_per_t: float | None = Field(default=None, ge=0)
    """Price of an EU ETS allowance, for ships that state `eu_share`. The default is a guess of 75 euros."""
    discount_rate_pct: float = Field(default=5, ge=0, le=50)
    """Per cent a year by which future costs are discounted, net of inflation. The default is a guess."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.fuel_per_t is not None and self.fuel_per_l is not None:
            raise ValueError("the fuel price is given twice; keep either fuel_per_t or fuel_per_l")
        if self.rate_per_eur is None and self.currency not in ROUGH_RATES_PER_EUR:
            raise ValueError(
                f"the default costs are in euros and no rate is known for {self.currency}; add rate_per_eur, the "
                f"number of {self.currency} to one euro, or use one of {', '.join(ROUGH_RATES_PER_EUR)}"
            )
        return self


class Coating(Section):
    """An entry of `coatings`: a paint, described against the self-polishing one of the growth data."""

    name: _Name
    """The name by which `coating` refers to it."""
    growth_factor: float = Field(default=1, ge=0.05, le=20)
    """How fast fouling grows on it; 0.5 takes twice as long as self-polishing paint to reach the same state."""
    roughness_um: float = Field(default=30, ge=1, le=500)
    """Equivalent sand roughness when new, in micrometres; 30 is a typical new antifouling (Schultz 2007)."""
    cost_per_m2: float | None = Field(default=None, ge=0)
    """Paint and labour for a square metre. By default the same as `costs.coating_per_m2`."""


class Strategy(Section):
    """An entry of `strategies`: a plan to compare with the built-in ones."""

    name: _Name
    """Its name in the tables and the report."""
    dock_every_months: int | None = Field(default=None, ge=1, le=600)
    """Months between dockings, each with a new coating. By default as in the current plan."""
    clean_every_months: int | None = Field(default=None, ge=1, le=600)
    """Months from a cleaning or docking to the next cleaning in the water. By default there is none."""
    grooming: bool = False
    """Wipe the hull often enough that no more than a thin film grows."""
    coating: _Name | None = None
    """The coating applied from the next docking on. By default the present one."""


class OffSeason(Section):
    """`off_season`: the part of each year in which the ship does not work."""

    start: _DayOfYear
    """Its first day, as month and day, such as `"04-15"`."""
    end: _DayOfYear
    """Its last day. It may lie in the next year."""
    afloat: bool = False
    """Whether the ship lies in the water, and so fouls. By default it is ashore."""

    @model_validator(mode="after")
    def _leaves_a_season(self) -> Self:
        first, last = (datetime.date.fromisoformat(f"2000-{day}") for day in (self.start, self.end))
        if (last - first).days % 366 >= 364:
            raise ValueError("the off-season lasts the whole year; give its first day as start and its last as end")
        return self


class Costs(Section):
    """`costs`: what hull work costs. Each default is a guess that grows with the wetted area S, in square metres."""

    cleaning: float | None = Field(default=None, ge=0)
    """One cleaning in the water. Default: 6 S^0.85 euros, which fits quoted prices for a yacht and a Panamax."""
    docking: float | None = Field(default=None, ge=0)
    """One docking or haul-out with washing, without the coating. Default: 15 S^1.1 euros."""
    coating_per_m2: float | None = Field(default=None, ge=0)
    """Paint and labour for a square metre. Default: 25 euros."""
    polishing: float | None = Field(default=None, ge=0)
    """Polishing the propeller, during a stay in port. Default: 25 S^0.57 euros."""
    inspection: float | None = Field(default=None, ge=0)
    """An inspection by diver or robot, during a stay in port. Default: 6 S^0.67 euros."""
    grooming_per_year: float | None = Field(default=None, ge=0)
    """A year afloat of weekly grooming. Default: 150 S^0.85 euros."""
    off_hire_per_day: float | None = Field(default=None, ge=0)
    """Earnings lost in a day out of service; none are lost in the off-season. Default: 7 S^0.9 euros."""
    cleaning_days: float | None = Field(default=None, ge=0, le=30)
    """Days out of service for a cleaning. Default: 0.5."""
    docking_days: float | None = Field(default=None, ge=0, le=120)
    """Days out of service for a docking. Default: 1.5 S^0.23."""


class Upkeep(Section):
    """What a ship in a fleet and a boat in a scenario have in common."""

    years: int = Field(default=20, ge=1, le=50)
    """Years over which strategies are compared; 20 as in Song et al."""
    dock_every_months: int | None = Field(default=None, ge=1, le=600)
    """The current plan: months between dockings. By default the ship's habit, if its events show one, or else a
    guess: 60, or 12 for a passenger ship or a boat under 24 m."""
    clean_every_months: int | None = Field(default=None, ge=1, le=600)
    """The current plan: months from a cleaning or docking to the next cleaning in the water. By default a ship's
    habit, or else once a year; none in a scenario."""
    max_docking_interval_months: int | None = Field(default=None, ge=1, le=600)
    """The longest time allowed between dockings. Default: 60, a survey cycle and a coating's life."""
    cleaned_share: float | None = Field(default=None, gt=0, le=1)
    """Share of the growth that a cleaning in the water removes. By default what this ship's cleanings were measured
    to remove, or else 0.65, which with the paint's ageing is half of what a docking does; 0.8 in a scenario."""
    coating: _Name = STANDARD_COATING
    """The present coating: `self-polishing` or the name of one of `coatings`."""
    sea_temp_c: float | None = Field(default=None, ge=-2, le=36)
    """Yearly mean sea temperature in °C. In a fleet it is used only for a ship whose data has none."""
    off_season: OffSeason | None = None
    costs: Costs = Costs()
    coatings: tuple[Coating, ...] = ()
    strategies: tuple[Strategy, ...] = ()

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        coatings = [STANDARD_COATING, *(coating.name for coating in self.coatings)]
        strategies = [*BUILT_IN_STRATEGIES, *(strategy.name for strategy in self.strategies)]
        for kind, names in (("coating", coatings), ("strategy", strategies)):
            if taken := [name for name, count in Counter(names).items() if count > 1]:
                raise ValueError(f"there is already a {kind} named {taken[0]!r}; choose another name")
        for used in (self.coating, *(strategy.coating for strategy in self.strategies)):
            if used is not None and used not in coatings:
                raise ValueError(f"no coating is named {used!r}; add it to coatings or use {', '.join(coatings)}")
        if (self.dock_every_months or 0) > (self.max_docking_interval_months or 600):
            raise ValueError("dock_every_months exceeds max_docking_interval_months; change one of them")
        return self


class LifetimeSettings(Upkeep):
    """`[vessels.lifetime]`: coatings, strategies and what hull work costs."""

    next_docking: datetime.date | None = None
    """The date of the next docking, if it is booked. By default it follows from `dock_every_months`."""
    hull_age_months: float | None = Field(default=None, ge=0, le=240)
    """Months from the last docking to the start of the data, where `events` lists none. By default a wide guess."""
    gap_idle_share: float | None = Field(default=None, ge=0, le=1)
    """Share of the time without data that the ship lies idle; 1 for a boat that switches AIS off in harbour.
    By default each gap is judged by where the ship was before and after it."""
    fuel_per_t: float | None = Field(default=None, gt=0)
    """This ship's price of a tonne of fuel, in place of the fleet's."""
    eu_share: float | None = Field(default=None, ge=0, le=1)
    """Share of her fuel that EU ETS and FuelEU count: all that is burnt in and between EU ports, and half of that to
    or from others. Their cost then replaces `carbon_per_t`. By default they are not counted."""
    idle_limit_days: int = Field(default=15, ge=1, le=365)
    """A longer stay in warm water is flagged. State the paint's or the charter's limit; BIMCO's clause has 15."""


class Scenario(Upkeep):
    """A scenario file: a boat described by hand, for `hullwise lifetime`."""

    name: _Name = "The boat"
    """The boat's name in the report."""
    length_m: float = Field(ge=3, le=460)
    """Length on the waterline, in metres."""
    speed_kn: float = Field(ge=1, le=50)
    """Usual speed under way, in knots."""
    hours_per_day: float = Field(gt=0, le=24)
    """Hours under way on a working day. The rest is idle time, in which fouling grows."""
    days_per_week: float = Field(default=6, gt=0, le=7)
    """Working days in a week, outside the off-season; 6 as in Song et al."""
    fuel_l_per_day: float | None = Field(default=None, gt=0, le=500_000)
    """Litres burnt for propulsion on a working day with a clean hull."""
    fuel_t_per_day: float | None = Field(default=None, gt=0, le=400)
    """The same in tonnes, in place of `fuel_l_per_day`."""
    sea: Literal["equatorial", "mediterranean", "aegean", "marmara", "black"] | None = None
    """One of the seas of Song et al., in place of `sea_temp_c`."""
    wetted_area_m2: float | None = Field(default=None, ge=2, le=50_000)
    """Area of the hull under water, which sizes the default costs. The default is a guess from the length."""
    friction_share: float | None = Field(default=None, ge=0.05, le=1)
    """Skin friction's share of the clean hull's resistance. The default is a guess from the Froude number."""
    co2_kg_per_kg: float = Field(default=3.206, ge=0, le=4)
    """CO2 from a kilogram of fuel; 3.206 is diesel (IMO resolution MEPC.364(79))."""
    prices: Prices = Prices()

    @field_validator("sea", mode="before")
    @classmethod
    def _any_case(cls, sea: object) -> object:
        return sea.strip().lower().removesuffix(" sea") if isinstance(sea, str) else sea

    @model_validator(mode="after")
    def _one_of_each_pair(self) -> Self:
        for first, second in (("fuel_l_per_day", "fuel_t_per_day"), ("sea_temp_c", "sea")):
            if (getattr(self, first) is None) == (getattr(self, second) is None):
                raise ValueError(f"exactly one of {first} and {second} is needed; give one of them")
        return self
