"""Settings of the AIS stage."""

from hullwise.section import Section


class AisSettings(Section):
    """`[ais]`: how AIS is cleaned, and whether it is downloaded."""
