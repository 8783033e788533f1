"""Earlier names of what `hullwise.operating.observed` holds."""

from hullwise.operating.observed import known_sums, operating_days

__all__ = ["known_sums", "operating_days"]
