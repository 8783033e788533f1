"""AIS files to clean positions, hours and static data."""
