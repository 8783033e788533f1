"""Settings of the speed models."""

from hullwise.section import Section


class SpeedModelSettings(Section):
    """`[vessels.speed_model]`: which hours the speed models learn from, and how hard they search."""
