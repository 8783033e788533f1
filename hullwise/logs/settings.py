"""Settings of the log reader."""

from typing import Literal, Self

from pydantic import Field

from hullwise.logs.layouts import CURVES, EVENTS, FUEL_TABLE, LOG
from hullwise.reading.settings import TableSettings, columns_among


class FuelTableSettings(TableSettings):
    """`[log.fuel_table]`: fuel that stands in a second table, a row for each report and fuel."""

    file: str | None = None
    """Its name, or a pattern such as `consumption*.csv`, in the folder of the reports. By default their workbook."""

    _known_columns = columns_among(FUEL_TABLE.names)


class LogSettings(TableSettings):
    """`[log]` and `[vessels.log]`: how logs are read. A ship's own keys win over the fleet's."""

    power_from: Literal["auto", "meter", "torque", "fuel"] = "auto"
    """Where shaft power comes from. `auto` takes the logged power, else torque times rpm, else the fuel flow."""
    fuel_heating_value_mj_kg: float | None = Field(None, ge=15, le=125)
    """Lower heating value of the bunkers, for power from fuel. By default the IMO's value for the ship's `fuel`."""
    fuel_density_kg_m3: float | None = Field(None, ge=400, le=1100)
    """Density of the fuel, for a log that gives fuel by volume and has no density of its own."""
    fuel_table: FuelTableSettings | None = None

    _known_columns = columns_among(LOG.names)

    def over(self, fleet: Self) -> Self:
        """These settings, with the fleet's where they state nothing."""
        own = {name: getattr(self, name) for name in self.model_fields_set}
        return fleet.model_copy(update=own | {"columns": fleet.columns | self.columns})


class CurveSettings(TableSettings):
    """`[vessels.curve_file]`: how the file in `speed_power_curves` is read."""

    _known_columns = columns_among(CURVES.names)


class EventFileSettings(TableSettings):
    """`[event_files]`: how the lists of hull work in `inbox/events` are read."""

    kinds: dict[str, Literal["dry-dock", "hull-cleaning", "propeller-cleaning", "inspection", "other"]] = Field(
        default_factory=dict
    )
    """What your own words mean, such as `{ "Class renewal" = "dry-dock" }`. A word may also be the name of a file
    or sheet that has no column for the kind. Rows of kind `other` are left out without a remark."""

    _known_columns = columns_among(EVENTS.names)
