"""Settings of the speed-loss methods."""

import datetime
from typing import Annotated, Literal

from pydantic import Field

from hullwise.section import Section


class IsoSettings(Section):
    """`[vessels.speed_loss.iso]`: thresholds that follow ISO 19030-2."""

    max_rpm_spread: float = Field(default=3.0, gt=0, le=100)
    """Largest standard deviation of shaft speed in a 10-minute block, in rpm."""
    max_speed_spread_kn: float = Field(default=0.5, gt=0, le=10)
    """Largest standard deviation of speed, through water or over ground, in a block."""
    max_rudder_spread_deg: float = Field(default=1.0, gt=0, le=45)
    """Largest standard deviation of the rudder angle in a block."""
    min_water_temp_c: float = Field(default=2.0, ge=-5, le=30)
    """Colder water may hold ice, and is left out."""
    max_true_wind_ms: float = Field(default=7.9, gt=0, le=40)
    """Strongest true wind at 10 m: Beaufort 4."""
    max_rudder_deg: float = Field(default=5.0, gt=0, le=90)
    """Largest rudder angle."""
    depth_draught_factor: float = Field(default=3.0, ge=0, le=20)
    """Water must be deeper than this times the root of beam times draught."""
    depth_speed_factor: float = Field(default=2.75, ge=0, le=20)
    """Water must be deeper than this times speed squared over gravity."""
    max_displacement_gap_pct: float = Field(default=5.0, gt=0, le=100)
    """Largest difference in displacement from the nearest reference curve."""
    max_trim_gap_pct: float = Field(default=0.2, gt=0, le=10)
    """Largest difference in trim from that curve, as a percentage of the ship's length."""
    propulsive_efficiency_share: float = Field(default=0.7, ge=0.2, le=1)
    """Propulsive efficiency in the wind correction."""


class TwinSettings(Section):
    """`[vessels.speed_loss.twin]`: the extreme learning machines of Coraddu et al. 2019."""

    inputs: Literal["physical", "paper"] = "physical"
    """`physical` is power, draught, wind and sea state. `paper` is its Table 5, which hides part of the loss."""
    layers: tuple[Annotated[int, Field(ge=1, le=32)], ...] = Field(default=(1, 2, 4), min_length=1)
    """Numbers of autoencoder layers to try. The paper goes up to 32."""
    widths: tuple[Annotated[int, Field(ge=2, le=10_000)], ...] = Field(default=(10, 30, 100), min_length=1)
    """Neurons in a layer to try. The paper goes up to 10,000."""
    candidates: int = Field(default=8, ge=1, le=10_000)
    """Deep architectures drawn from those layers and widths."""
    resamples: int = Field(default=5, ge=1, le=1000)
    """Bootstrap resamples that score each candidate."""


class SpeedLossSettings(Section):
    """`[vessels.speed_loss]`: reference period and thresholds."""

    compare_with: tuple[Literal["iso19030", "shallow_elm", "deep_elm"], ...] = ("iso19030", "shallow_elm", "deep_elm")
    """The methods to show beside `hybrid`. Leaving some out saves time in a large fleet."""
    reference_start: datetime.date | None = None
    """A day on which the hull was clean. By default the first docking in the data, or else the start of the data."""
    reference_days: int = Field(default=75, ge=7, le=730)
    """Length of the reference period; Coraddu et al. trained their first twin on 76 days."""
    min_speed_kn: float | None = Field(default=None, ge=1, le=40)
    """Slower rows are left out. By default the paper's 8 kn, or 60 % of the usual speed for a slower ship."""
    anemometer_height_m: float | None = Field(default=None, ge=2, le=120)
    """Height of the anemometer above the water at design draught. Without it, wind is taken as measured at 10 m."""
    correct_water_temperature: bool = True
    """Let `hybrid` correct friction to water of 15 °C by the ITTC 1957 line. `iso19030` is never corrected."""
    least_step_pct: float = Field(default=1.0, ge=0.1, le=20)
    """Smallest step, in points, to report when no event is listed for it."""
    step_threshold_sd: float = Field(default=3.7, ge=2, le=10)
    """Standard errors by which an unlisted recovery must stand out. A sudden loss needs half as many again."""
    least_drift_pct_per_year: float = Field(default=0.5, ge=0, le=20)
    """Smallest drift, in points a year, to call a trend."""
    ks_window_days: int = Field(default=30, ge=2, le=365)
    """Window of the paper's Kolmogorov-Smirnov test."""
    ks_confidence_pct: float = Field(default=95.0, ge=50, lt=100)
    """Confidence at which that test rejects, as in the paper."""
    iso: IsoSettings = IsoSettings()
    twin: TwinSettings = TwinSettings()
