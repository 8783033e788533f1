"""Settings of the weather sources and their fusion."""

from hullwise.section import Section


class Era5Settings(Section):
    """`[era5]`: wind, waves and temperatures."""


class CmemsSettings(Section):
    """`[cmems]`: currents."""


class FusionSettings(Section):
    """`[fusion]`: how grids are sampled."""
