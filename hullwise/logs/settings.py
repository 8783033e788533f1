"""Settings of the log reader."""

from hullwise.section import Section


class LogSettings(Section):
    """`[vessels.log]`: how the logs of a ship are read."""
