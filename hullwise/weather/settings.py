"""Settings of the weather sources and their fusion."""

from pydantic import Field

from hullwise.section import Section


class _DownloadSettings(Section):
    download: bool = False
    """Download each month for the area that the fleet sailed. Needs a free account; see downloads.md."""
    margin_deg: float = Field(default=0.5, ge=0, le=10)
    """Degrees added around the area sailed. The default is one cell of ERA5's wave grid."""
    max_area_deg2: float = Field(default=10_000, gt=0, le=64_800)
    """Largest area of one month's boxes together, in square degrees. Past it the download stops and says so."""
    deadline_minutes: float = Field(default=120, gt=0, le=2880)
    """How long one month may take, the service's queue included, before the download is given up."""


class Era5Settings(_DownloadSettings):
    """`[era5]`: wind, waves and temperatures."""


class CmemsSettings(_DownloadSettings):
    """`[cmems]`: currents."""

    dataset_id: str | None = Field(default=None, pattern=r"^[\w.\-]+$")
    """A Copernicus Marine dataset with `uo` and `vo`. By default, the best for each sea and month."""


class FusionSettings(Section):
    """`[fusion]`: how grids are sampled."""

    max_distance_km: float = Field(default=40, ge=0, le=300)
    """How far the nearest ERA5 cell with a value may be, in km. The default is about one cell of the wave model."""
    max_current_distance_km: float = Field(default=15, ge=0, le=300)
    """The same for currents, which change over shorter distances. The default is under two cells of 1/12 degree."""
    max_time_step_h: float = Field(default=24, ge=1, le=36)
    """The longest time step of a grid that is interpolated, in hours. The default admits daily means."""
    fill_imported: bool = True
    """Fill the weather that an imported hourly table lacks from the grids."""
