"""The columns of an hourly table, and the headers under which they are recognised."""

from hullwise.reading.channel import Channel

_FROM = r"(dir|direction|from)"

# Besides plain words, the headers include the short names of ERA5 and Copernicus Marine.
# fmt: off
CHANNELS = (
    Channel("lat", "Mean latitude in degrees north.", -90, 90, r"latitude"),
    Channel("lon", "Mean longitude in degrees east.", -180, 180, r"long|lng|longitude"),
    Channel("sog_kn", "Mean speed over ground.", 0, 102.2, r"speed(over(the)?ground)?|gpsspeed", slack=0.5),
    Channel("moving_sog_kn", "Mean speed over ground while moving.", 0, 102.2, slack=0.5),
    Channel("sog_spread_kn", "Standard deviation of the speed over ground.", 0, 102.2),
    Channel("cog_deg", "Course over ground.", 0, 360, r"course(over(the)?ground)?"),
    Channel("heading_deg", "Heading.", 0, 360, r"trueheading|hdg"),
    Channel("draught_m", "Draught.", 0.1, 30, r"(mean)?(draft|draught)"),
    Channel("coverage_share", "Share of the hour that reports cover.", 0, 1, slack=0.001),
    Channel("moving_share", "Share of the covered time spent moving.", 0, 1, slack=0.001),
    Channel("distance_nm", "Distance sailed in the covered time.", 0, 110, slack=0.5),
    Channel("wind_east_ms", "Eastward wind at 10 m.", -80, 80, r"eastwardwind|u10|windu|10mucomponentofwind"),
    Channel("wind_north_ms", "Northward wind at 10 m.", -80, 80, r"northwardwind|v10|windv|10mvcomponentofwind"),
    Channel("wind_speed_ms", "True wind speed at 10 m.", 0, 80, r"truewindspeed|tws|(wind(force)?)?beaufort",
            slack=0.5),
    Channel("wind_from_deg", "Where the true wind comes from.", 0, 360, rf"(true)?wind{_FROM}|twd"),
    Channel("air_temp_c", "Air temperature.", -70, 60, r"temperatureaboveoceans|airtemperature|t2m|2mtemperature"),
    Channel("air_density_kg_m3", "Density of the air.", 0.9, 1.7, r"airdensity(above|overthe)oceans|rhoao|p140209"),
    Channel("surface_pressure_pa", "Air pressure at the surface.", 85_000, 110_000, r"(air)?pressure|sp"),
    Channel("sea_temp_c", "Sea surface temperature.", -3, 45, r"(sea|seasurface|water|seawater)temp(erature)?|sst"),
    Channel("wave_height_m", "Significant height of wind waves and swell together.", 0, 25,
            r"combinedwindwavesandswellheight|significant(waveheight|heightofcombinedwindwavesandswell)|swh|hs|vhm0",
            slack=0.05),
    Channel("wave_max_height_m", "Height of the highest single wave.", 0, 45,
            r"max(imum)?(individual)?waveheight|hmax", slack=0.05),
    Channel("wave_period_s", "Mean wave period.", 0, 30, r"meanwaveperiod|mwp"),
    Channel("wave_peak_period_s", "Peak wave period.", 0, 35, r"peak(wave)?period|pp1d|tp|vtpk"),
    Channel("wave_from_deg", "Where the waves come from.", 0, 360, rf"(mean)?wave{_FROM}|mwd|vmdr"),
    Channel("swell_height_m", "Significant height of the swell.", 0, 25, r"shts", slack=0.05),
    Channel("swell_period_s", "Mean period of the swell.", 0, 30, r"mpts"),
    Channel("swell_from_deg", "Where the swell comes from.", 0, 360, rf"swell{_FROM}|mdts"),
    Channel("wind_wave_height_m", "Significant height of the wind waves.", 0, 25, r"shww", slack=0.05),
    Channel("wind_wave_period_s", "Mean period of the wind waves.", 0, 30, r"mpww"),
    Channel("wind_wave_from_deg", "Where the wind waves come from.", 0, 360, rf"windwave{_FROM}|mdww"),
    Channel("current_east_ms", "Eastward surface current.", -10, 10, r"eastward(current|seawatervelocity)|uo|currentu"),
    Channel("current_north_ms", "Northward surface current.", -10, 10,
            r"northward(current|seawatervelocity)|vo|currentv"),
    Channel("length_overall_m", "The ship's length, as the file gives it.", 1, 500, r"length|loa"),
    Channel("beam_m", "The ship's beam, as the file gives it.", 0.5, 130, r"width|breadth"),
)

# A current given this way is stored as its east and north parts.
CURRENT = (
    Channel("current_speed_ms", "Speed of the surface current.", 0, 10, slack=0.05),
    Channel("current_to_deg", "Where the current sets to.", 0, 360, r"current(dir|direction|set)"),
)
# fmt: on
