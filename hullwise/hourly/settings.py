"""Settings of the hourly import."""

from pydantic import field_validator

from hullwise.hourly.channels import CHANNELS, CURRENT
from hullwise.reading.channel import TIME_PARTS
from hullwise.reading.settings import ColumnSource, TableSettings, check_mapping


class HourlySettings(TableSettings):
    """`[vessels.hourly]`: how the hourly tables of a ship are read."""

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, ColumnSource]) -> dict[str, ColumnSource]:
        return check_mapping(columns, [*TIME_PARTS, *(channel.name for channel in CHANNELS + CURRENT)])
