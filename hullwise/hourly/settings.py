"""Settings of the hourly import."""

from hullwise.section import Section


class HourlySettings(Section):
    """`[vessels.hourly]`: how the hourly tables of a ship are read."""
