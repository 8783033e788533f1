"""The growth model run over a ship's own days and cleanings."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from hullwise.lifetime._penalty import PACE_RANGE, SEVERITY_RANGE, Penalty, power_increase, speed_loss_pct
from hullwise.lifetime._record import ShipRecord, ship_records
from hullwise.lifetime.growth import growth_constants
from hullwise.settings import Fleet

# The plausible extremes of a model that is not fitted, which are guesses.
_HULL_AGE_RANGE = (0.0, 1.5)
_HIGH_UNDER_WAY_SHARE = 0.1


class Cleaning(NamedTuple):
    """A row of `fouling_cleanings`."""

    date: pd.Timestamp
    kind: str
    cleaned_share: float
    cleaned_share_source: str


@dataclass(frozen=True)
class GrowthModel:
    """A row of `fouling_calibration`, with the ship's cleanings in order."""

    hull_age_days: float
    hull_age_source: str
    speed_exponent: float
    cleanings: tuple[Cleaning, ...] = ()
    evidence: str = "growth_model"
    months_fitted: int = 0
    measured_until: pd.Timestamp | None = None
    fouling_seen: bool | None = None
    zero_shift_pct: float | None = None
    growth_factor: float = 1.0
    severity_factor: float = 1.0
    head_start_days: float = 0.0
    under_way_growth_share: float = 0.0
    fit_error_pct: float | None = None
    end_offset_pct: float | None = None
    end_range_pct: float | None = None

    @property
    def is_fitted(self) -> bool:
        return self.evidence != "growth_model"

    @property
    def knows_last_docking(self) -> bool:
        return self.hull_age_source in ("event", "stated") or any(work.kind == "dry-dock" for work in self.cleanings)

    def published(self) -> "GrowthModel":
        """The same hull and cleanings, without the fitted growth."""
        return GrowthModel(self.hull_age_days, self.hull_age_source, self.speed_exponent, self.cleanings)

    def row(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self) if field.name != "cleanings"}


@dataclass(frozen=True)
class History:
    """A hull's state at the end of each day.

    The hull is a row of strips, in the order in which a diver reaches them. A cleaning renews the first of them, up
    to its share of the area, and the rest grow on.
    """

    record: ShipRecord
    model: GrowthModel
    unmeasured_pace: float = 1.0
    """Multiplies growth on the days after the last measurement, future ones too."""

    @cached_property
    def penalty(self) -> Penalty:
        record, model = self.record, self.model
        constants, coating = growth_constants(record.mean_temp_c), record.coating
        return Penalty(
            constants, record.friction, coating, model.growth_factor, model.severity_factor, model.head_start_days
        )

    def exposure_days(self, idle_share: np.ndarray, pace: np.ndarray) -> np.ndarray:
        return (idle_share + self.model.under_way_growth_share * (1 - idle_share)) * pace

    @cached_property
    def edges(self) -> np.ndarray:
        return np.unique([0.0, 1.0, *(cleaning.cleaned_share for cleaning in self.model.cleanings)])

    @cached_property
    def strip_exposures_days(self) -> np.ndarray:
        """Each strip's exposure since it was last clean, a row a strip and a column a day."""
        record, model = self.record, self.model
        count = len(record.days)
        measured_days = 0 if model.measured_until is None else record.day_number(model.measured_until) + 1
        scale = np.where(np.arange(count) < measured_days, 1, self.unmeasured_pace)
        total = np.r_[0, np.cumsum(self.exposure_days(record.idle_share, record.pace) * scale)]
        # Before the data, the ship is taken to have been run as it was afterwards.
        earlier = total[-1] / count
        at_reset = np.full((len(self.edges) - 1, count), -model.hull_age_days * earlier)
        for cleaning in model.cleanings:
            day = record.day_number(cleaning.date)
            at_reset[self.edges[1:] <= cleaning.cleaned_share, max(day, 0) :] = (
                total[day] if day >= 0 else day * earlier
            )
        return total[1:] - at_reset

    def over_hull(self, of_exposure: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The mean over the hull's area of something that depends on exposure, for each day."""
        return np.diff(self.edges) @ of_exposure(self.strip_exposures_days)

    @cached_property
    def power_increase(self) -> np.ndarray:
        """Extra power at the usual speed, as a share."""
        return self.over_hull(self.penalty.after)

    @property
    def speed_loss_pct(self) -> np.ndarray:
        return speed_loss_pct(self.power_increase, self.model.speed_exponent)

    def power_increase_with(self, offset_pct: float) -> np.ndarray:
        """Extra power if the speed loss were so many points higher; never less than a clean hull's."""
        loss_pct = np.minimum(self.speed_loss_pct + offset_pct, 80)
        return np.maximum(power_increase(loss_pct, self.model.speed_exponent), self.penalty.after(0))

    def extremes(self) -> tuple["History", "History"]:
        """The histories with the least and the most fouling that are plausible."""
        model, cases = self.model, []
        for high in (False, True):
            sign = 1 if high else -1
            if model.is_fitted:
                varied = replace(model, end_offset_pct=(model.end_offset_pct or 0) + sign * (model.end_range_pct or 0))
            else:
                listed_days = max([0, *(-self.record.day_number(cleaning.date) for cleaning in model.cleanings)])
                age_factor = _HULL_AGE_RANGE[high] if model.hull_age_source == "guess" else 1
                varied = replace(
                    model,
                    severity_factor=SEVERITY_RANGE[high],
                    under_way_growth_share=_HIGH_UNDER_WAY_SHARE * high,
                    hull_age_days=max(model.hull_age_days * age_factor, listed_days),
                )
            cases.append(History(self.record, varied, PACE_RANGE[high]))
        return cases[0], cases[1]


def stored_histories(
    operating_daily: pd.DataFrame,
    vessels: pd.DataFrame,
    fouling_calibration: pd.DataFrame,
    fouling_cleanings: pd.DataFrame,
    fleet: Fleet,
) -> Iterator[tuple[ShipRecord, History | None]]:
    """Each ship with its history from the stored growth model; None where there is too little data for one."""
    cleanings: dict[int, list[Cleaning]] = {}
    for mmsi, *values in fouling_cleanings.sort_values("date")[["mmsi", *Cleaning._fields]].itertuples(index=False):
        cleanings.setdefault(mmsi, []).append(Cleaning(*values))
    modelled = fouling_calibration[fouling_calibration["hull_age_days"].notna()]
    rows = modelled.drop(columns="note").set_index("mmsi").to_dict("index")
    for record in ship_records(operating_daily, vessels, fleet):
        if record.mmsi not in rows:
            yield record, None
            continue
        stored = {name: value for name, value in rows[record.mmsi].items() if not pd.isna(value)}
        yield record, History(record, GrowthModel(**stored, cleanings=tuple(cleanings.get(record.mmsi, ()))))
