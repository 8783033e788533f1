"""ERA5 and Copernicus Marine grids, and their fusion with ships' hours."""
