"""Settings of the AIS stage."""

from typing import Literal

from pydantic import Field

from hullwise.section import Section


class AisSettings(Section):
    """`[ais]`: how AIS is cleaned, and whether it is downloaded."""

    download: bool = False
    """Fetch the Danish Maritime Authority's archives from `first_month` on. A month is 14 to 25 GB."""
    url: str = Field(default="https://s3.eu-central-1.amazonaws.com/aisdata.ais.dk", pattern=r"^https?://\S+$")
    """Address of the archive's public bucket, or of a mirror that lists its files as S3 does."""
    keep_downloads: bool = True
    """With `false`, each downloaded archive is deleted once it is read, so one at a time is on disk. Listing another
    ship then fetches the archives again. Files in the inbox are never deleted."""
    date_order: Literal["day-first", "month-first"] | None = None
    """How to read a date such as 7/9/2021 in a re-saved file whose dates do not settle the question."""
    max_speed_kn: float = Field(default=50, ge=10, le=102)
    """No ship is faster than this, in knots. A position that needs more is dropped, and a higher reported speed
    becomes NULL. The default leaves room for fast ferries."""
    max_gap_minutes: float = Field(default=30, ge=1, le=360)
    """Reports further apart than this, in minutes, leave a gap that no hour counts. The default is ten missed
    reports of a moored ship. Raise it for thinned or satellite data."""
    moving_above_kn: float = Field(default=1, ge=0, le=5)
    """A ship is moving when it reports more than this, in knots. The default is above what a ship makes when it
    swings at anchor."""
