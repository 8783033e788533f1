"""`fleet.toml`: the fleet and its sources. Each stage declares its own sections."""

from collections import Counter
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, field_validator

from hullwise.ais.settings import AisSettings
from hullwise.events import Event
from hullwise.fuel.settings import CalibrationSettings, FuelModelSettings, Particulars
from hullwise.hourly.settings import HourlySettings
from hullwise.lifetime.settings import LifetimeSettings, Prices
from hullwise.logs.settings import CurveSettings, EventFileSettings, LogSettings
from hullwise.section import MonthText, Section
from hullwise.speed.settings import SpeedModelSettings
from hullwise.speedloss.settings import SpeedLossSettings
from hullwise.weather.settings import CmemsSettings, Era5Settings, FusionSettings

AnySection = TypeVar("AnySection", bound=Section)


class Vessel(Particulars):
    """`[[vessels]]`: a ship. Only `mmsi` is required."""

    mmsi: int = Field(ge=1_000_000, le=999_999_999)
    """The ship's Maritime Mobile Service Identity."""
    imo: int | None = Field(None, ge=1_000_000, le=9_999_999)
    """The ship's IMO number, by which files that name no MMSI are matched to her. Logs and lists need it stated."""
    former_mmsi: tuple[Annotated[int, Field(ge=1_000_000, le=999_999_999)], ...] = ()
    """MMSIs that this hull had before. Their data is filed under `mmsi`."""
    simulated: bool = False
    """Mark the ship's results as simulated. A name that starts with "Simulated" does so too."""
    speed_power_curves: str | None = None
    """A CSV file or workbook of `draught_m`, `stw_kn` and `shaft_power_kw` from sea trials, relative to the home."""
    events: tuple[Event, ...] = ()
    """Dockings, cleanings and inspections."""
    paint: Literal["controlled-depletion", "self-polishing", "premium", "none"] | None = None
    """The class of antifouling paint, which sets the growth to expect. `premium` is top silyl or silicone paint, and
    `none` an inert coating. By default the market's average."""
    hourly: HourlySettings = HourlySettings()
    log: LogSettings = LogSettings()
    curve_file: CurveSettings = CurveSettings()
    speed_model: SpeedModelSettings = SpeedModelSettings()
    fuel_model: FuelModelSettings = FuelModelSettings()
    calibration: CalibrationSettings = CalibrationSettings()
    speed_loss: SpeedLossSettings = SpeedLossSettings()
    lifetime: LifetimeSettings = LifetimeSettings()

    @field_validator("imo")
    @classmethod
    def _check_digit(cls, imo: int | None) -> int | None:
        if imo and sum(int(digit) * (7 - place) for place, digit in enumerate(str(imo)[:6])) % 10 != imo % 10:
            raise ValueError(f"{imo} is not an IMO number, since its check digit is wrong; look for a typing slip")
        return imo

    @field_validator("events")
    @classmethod
    def _in_order(cls, events: tuple[Event, ...]) -> tuple[Event, ...]:
        return tuple(sorted(events, key=lambda event: event.date))


class ClusterSettings(Section):
    """`[cluster]`: where AIS files are processed."""

    scheduler: str | None = None
    """Address of a Dask scheduler, such as `tcp://10.0.0.5:8786`. Without one, this machine's cores do the work."""
    local_workers: int | None = Field(None, ge=1)
    """Files processed at once without a scheduler. By default it follows the cores and the memory."""


class Fleet(Section):
    """The top of `fleet.toml`."""

    first_month: MonthText
    """The first month to process, as `YYYY-MM`."""
    vessels: tuple[Vessel, ...] = ()
    ais: AisSettings = AisSettings()
    log: LogSettings = LogSettings()
    event_files: EventFileSettings = EventFileSettings()
    era5: Era5Settings = Era5Settings()
    cmems: CmemsSettings = CmemsSettings()
    fusion: FusionSettings = FusionSettings()
    prices: Prices = Prices()
    cluster: ClusterSettings = ClusterSettings()

    @field_validator("vessels")
    @classmethod
    def _listed_once(cls, vessels: tuple[Vessel, ...]) -> tuple[Vessel, ...]:
        if repeated := [mmsi for mmsi, count in Counter(vessel.mmsi for vessel in vessels).items() if count > 1]:
            raise ValueError(f"MMSI {repeated[0]} is listed twice; keep one [[vessels]] entry for it")
        owners = {f"MMSI {vessel.mmsi}": vessel.mmsi for vessel in vessels}
        for vessel in vessels:
            claims = [f"MMSI {mmsi}" for mmsi in vessel.former_mmsi] + [f"IMO {vessel.imo}"] * bool(vessel.imo)
            for claim in claims:
                if (owner := owners.setdefault(claim, vessel.mmsi)) != vessel.mmsi:
                    raise ValueError(
                        f"{claim} is claimed by two ships, {owner} and {vessel.mmsi}; give one hull one [[vessels]] "
                        "entry, with its earlier MMSIs as `former_mmsi`"
                    )
        return vessels

    def vessel(self, mmsi: int) -> Vessel:
        """The ship's entry, or the defaults for one that is not listed."""
        listed = next((vessel for vessel in self.vessels if vessel.mmsi == mmsi), None)
        return listed or Vessel.model_construct(mmsi=int(mmsi))

    def restricted_to(self, paths: tuple[str, ...]) -> "Fleet":
        """A copy that holds only these paths, so that using an undeclared setting fails and cannot go stale."""
        ship_fields = {"mmsi"}.union(*(_ship_fields(path) for path in paths if path.startswith("vessels.")))
        copy = _with_only(self, {"first_month", "vessels", *(path.partition(".")[0] for path in paths)})
        copy.__dict__["vessels"] = tuple(_with_only(vessel, ship_fields) for vessel in self.vessels)
        return copy

    def values_at(self, paths: tuple[str, ...]) -> dict[str, Any]:
        """The values at dotted paths such as `prices` or `vessels.events`, as plain data.

        `vessels.particulars` stands for all the fields of `Particulars`. Ships that state none of the
        fields are left out, so that listing another ship changes only `vessels.mmsi`.
        """
        values: dict[str, Any] = {}
        for path in paths:
            section, _, field = path.partition(".")
            if section != "vessels":
                values[path] = self.model_dump(
                    mode="json", include={section: {field}} if field else {section}, exclude_unset=not field
                )
                continue
            fields = _ship_fields(path)
            stated = {v.mmsi: v.model_dump(mode="json", include=fields, exclude_unset=True) for v in self.vessels}
            values[path] = {str(mmsi): value for mmsi, value in stated.items() if value}
        return values


def _ship_fields(path: str) -> set[str]:
    field = path.removeprefix("vessels.")
    if field == "particulars":
        return set(Particulars.model_fields)
    if field not in Vessel.model_fields:
        raise ValueError(f"{path} is not a setting")
    return {field}


def _with_only(section: AnySection, fields: set[str]) -> AnySection:
    copy = section.model_copy()
    for name in set(copy.__dict__) - fields:
        del copy.__dict__[name]
    return copy
