"""Settings of the speed-loss methods."""

from hullwise.section import Section


class SpeedLossSettings(Section):
    """`[vessels.speed_loss]`: reference period and thresholds."""
