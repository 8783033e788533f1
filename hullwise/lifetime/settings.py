"""Settings of the lifetime comparison."""

from hullwise.section import Section


class Prices(Section):
    """`[prices]`: fuel, carbon and money."""


class LifetimeSettings(Section):
    """`[vessels.lifetime]`: coatings, strategies and what hull work costs."""
