"""Settings of the hourly import."""

from hullwise.hourly.channels import CHANNELS, CURRENT
from hullwise.reading.channel import TIME_PARTS
from hullwise.reading.settings import TableSettings, columns_among


class HourlySettings(TableSettings):
    """`[vessels.hourly]`: how the hourly tables of a ship are read."""

    _known_columns = columns_among([*TIME_PARTS, *(channel.name for channel in CHANNELS + CURRENT)])
