"""Conversions and physical constants that several stages share."""

NAUTICAL_MILE_M = 1852.0
KNOT_MS = NAUTICAL_MILE_M / 3600
GRAVITY_MS2 = 9.81
SEA_WATER_KG_M3 = 1025.0
AIR_KG_M3 = 1.225
ZERO_CELSIUS_K = 273.15
EARTH_RADIUS_M = 6_371_008.8
