"""Settings of the log reader."""

from typing import Literal

from pydantic import Field, field_validator

from hullwise.logs.channels import CHANNELS
from hullwise.reading.channel import TIME_PARTS
from hullwise.reading.settings import ColumnSource, TableSettings, check_mapping


class LogSettings(TableSettings):
    """`[vessels.log]`: how the logs of a ship are read."""

    power_from: Literal["auto", "meter", "torque", "fuel"] = "auto"
    """Where shaft power comes from. `auto` takes the logged power, else torque times rpm, else the fuel flow."""
    fuel_heating_value_mj_kg: float | None = Field(None, ge=15, le=125)
    """Lower heating value of the bunkers, for power from fuel. By default the IMO's value for the ship's `fuel`."""
    fuel_density_kg_m3: float | None = Field(None, ge=400, le=1100)
    """Density of the fuel, for a log that gives fuel by volume and has no density of its own."""

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, ColumnSource]) -> dict[str, ColumnSource]:
        return check_mapping(columns, [*TIME_PARTS, *(channel.name for channel in CHANNELS)])
