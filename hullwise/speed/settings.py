"""Settings of the speed models."""

from typing import Literal

from pydantic import Field

from hullwise.section import MonthText, Section


class SpeedModelSettings(Section):
    """`[vessels.speed_model]`: which hours the speed models learn from, and how hard they search."""

    effort: Literal["off", "quick", "light", "standard", "thorough"] = "standard"
    """`standard` scores every model under every protocol with small forests, then tunes the best; `thorough` tunes
    them all, with larger forests; `light` compares three small models without a search or k-fold; `quick`, which ships
    that are not listed get, fits one small forest on finished months; `off` trains nothing."""
    min_latitude: float | None = Field(default=None, ge=-90, le=90)
    """Degrees north. Hours at or south of it are left out, as Wafi (2023) leaves out a route with poor coverage."""
    min_speed_kn: float = Field(default=5.0, ge=0, le=40)
    """Knots over ground. Slower hours count as manoeuvring and are left out. The default is Wafi's (2023)."""
    test_month: MonthText | None = None
    """The month, as `YYYY-MM`, that the `test_month` protocol holds out. By default the last with 24 usable hours."""
    min_hours: int = Field(default=200, ge=50, le=1_000_000)
    """A ship with fewer usable hours gets no model."""
    max_hours: int | None = Field(default=None, ge=100, le=1_000_000)
    """A model learns from at most this many hours, drawn at random. By default 1,000 to 20,000, by effort."""
    max_correlation: float = Field(default=0.7, gt=0, le=1)
    """The correlation filter drops a feature that correlates more than this with a kept one. Wafi's (2023) value."""
    interval_share: float = Field(default=0.9, ge=0.5, le=0.99)
    """The share of hours that a prediction interval should hold."""
    curves: bool = False
    """Also fill `speed_curves`, the error against each hyperparameter."""
    seed: int = Field(default=42, ge=0, le=2**32 - 1)
    """Seed of the splits, the search and the trees."""
