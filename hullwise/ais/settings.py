"""Settings of the AIS stage."""

from typing import Literal

from pydantic import Field, field_validator

from hullwise.ais.channels import LAYOUT
from hullwise.reading.settings import ColumnSource, ZoneName, check_mapping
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
    columns: dict[str, ColumnSource] = Field(default_factory=dict)
    """Headers or JSON keys that are not recognised, by the name of the column that they fill. A file that lacks a
    mapped header is read as if it were not mapped."""
    time_zone: ZoneName | None = None
    """The zone of times that carry no offset, such as `America/Sao_Paulo` or `-03:00`. By default UTC. Files as the
    Danish archive and MarineCadastre publish them are always in UTC."""
    date_order: Literal["day-first", "month-first", "year-first"] | None = None
    """How to read a date such as 7/9/2021 in a file whose dates do not settle the question."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. By default the positions tell."""
    missing_values: tuple[float, ...] = ()
    """Numbers that stand for no value in these files, besides those of AIS itself."""
    max_speed_kn: float = Field(default=50, ge=10, le=102)
    """No ship is faster than this, in knots. A position that needs more is dropped, and a higher reported speed
    becomes NULL. The default leaves room for fast ferries."""
    max_gap_minutes: float = Field(default=30, ge=1, le=360)
    """Reports further apart than this, in minutes, leave a gap that no hour counts. The default is ten missed
    reports of a moored ship. Unless it is stated, a source that regularly reports less often, down to every six hours,
    is followed at its own pace."""
    moving_above_kn: float = Field(default=1, ge=0, le=5)
    """A ship is moving when it reports more than this, in knots. The default is above what a ship makes when it
    swings at anchor."""

    @property
    def follows_pace(self) -> bool:
        return "max_gap_minutes" not in self.model_fields_set

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, ColumnSource]) -> dict[str, ColumnSource]:
        if several := [name for name, source in columns.items() if len(source.header) > 1]:
            raise ValueError(f"`{several[0]}` takes one header")
        columns = {"ship_name" if name == "name" else name: source for name, source in columns.items()}
        return check_mapping(columns, LAYOUT.names)
