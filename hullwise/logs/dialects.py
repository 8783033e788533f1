"""Published sets of headers for noon reports, as patterns in lower case with letters and digits only."""

from hullwise.reading.channel import Dialect


def _ovd_fuel(consumer: str) -> tuple[tuple[str, str], ...]:
    """By type and by delivery note, which add up; else engine by engine."""
    kinds = "hfo|lfo|mgo|mdo|lng|lpgp|lpgb|m|e|o|bdn[2-4]"
    return (rf"{consumer}consumption(?P<kind>{kinds})?", "t"), (rf"{consumer}\dconsumption", "t")


def _ovd_direction(flow: str) -> tuple[tuple[str, str], ...]:
    return (f"{flow}dirdegree", "deg"), (f"{flow}dir", "sector")


# DNV, Operational Vessel Data (OVD) Interface Description 3.5. Its other headers mean what they say.
OVD = Dialect(
    "DNV's OVD log abstract",
    r"timesincepreviousreport|draftactual(fore|aft)|latitudenorthsouth|averagespeedgps|meconsumptionbdn2|mefuelbdn"
    r"|meconsumption(hfo|lfo|mgo|mdo|lng)",
    {
        "elapsed_s": (("timesincepreviousreport", "h"),),
        "period_s": (("timeelapsed(sailing|maneuvering)", "h"),),
        "stopped_s": (("timeelapsed(anchoring|drifting|waiting|loadingunloading|dp)", "h"),),
        "sog_kn": (("averagespeedgps", "kn"),),
        "stw_kn": (("averagespeedthroughwater", "kn"),),
        "spot_sog_kn": (("speedgps", "kn"),),
        "spot_stw_kn": (("speedthroughwater", "kn"),),
        "shaft_rpm": (("averagepropellerspeed", "rpm"),),
        "engine_power_kw": ((r"me\daverageload", "kW"),),
        "engine_work_kwh": ((r"me\dwork", "kWh"),),
        "shaft_generator_work_kwh": ((r"me\dshaftgenwork", "kWh"),),
        "spot_power_kw": ((r"me\dload", "kW"),),
        "main_fuel_kg": _ovd_fuel("me"),
        "aux_fuel_kg": _ovd_fuel("ae"),
        "draught_fore_m": (("draftactualfore", "m"),),
        "draught_aft_m": (("draftactualaft", "m"),),
        "displacement_t": (("draftdisplacementactual", "t"),),
        "wind_speed_ms": (("windforcekn", "kn"), ("windforcebft", "Beaufort")),
        "wind_off_bow_deg": _ovd_direction("wind"),
        "sea_state_m": (("seastateforcedouglas", "Douglas"),),
        "sea_off_bow_deg": _ovd_direction("seastate"),
        "swell_height_m": (("swellforce", "m"),),
        "swell_off_bow_deg": _ovd_direction("swell"),
        "wave_period_s": (("periodofwindwaves", "s"), ("periodofprimaryswellwaves", "s")),
        "water_temp_c": (("temperaturewater", "°C"),),
        "air_temp_c": (("temperatureambient", "°C"),),
    },
    unused=r"(me|ae|prop|boiler)\d(speedrpm|pitch|shaftgenpower|power)|(date|time)local",
)

# Smart Maritime Network's Standardised Vessel Dataset has no fixed header. So each column goes by its number in the
# IMO Compendium, its element's name, or its property in the reference library, which may follow its group's name.
_GROUP = r"(general|portandroute|speedanddistance|weather|fuelandbunker)?(information)?"
_SVD_ELEMENTS = {
    "imo": ("", "imo0140|(ship)?imo(number)?"),
    "mmsi": ("", "imo0326|(ship)?mmsi(number)?"),
    "ship_name": ("", "shipname"),
    "event": ("", "imo0598|operationtype(coded)? imo0597|eventtype(coded)?"),
    "time": ("", "imo0603|shipreportingdate(time)?"),
    "elapsed_s": ("h", "imo0600|elapsedtime"),
    "lat": ("deg", "imo0601|ship(positionwhenreporting)?latitude"),
    "lon": ("deg", "imo0602|ship(positionwhenreporting)?longitude"),
    "water_distance_nm": ("nm", "imo0612|distancethroughwater"),
    "ground_distance_nm": ("nm", "imo0613|distanceoverground"),
    "stw_kn": ("kn", "imo0616|speedthroughwater|jsmeavoyshipspeedstw"),
    "spot_sog_kn": ("kn", "imo0333|speedoverground"),
    "shaft_rpm": ("rpm", "imo0617|speedpropeller"),
    "heading_deg": ("deg", "imo0620|shiptrueheading"),
    "cog_deg": ("deg", "imo0332|courseoverground"),
    "draught_fore_m": ("m", "imo0621|draughtforward"),
    "draught_aft_m": ("m", "imo0622|draughtaft"),
    "wind_speed_ms": ("Beaufort", "imo0625|windforce"),
    "wind_from_deg": ("deg", "imo0627|winddirectionestimated(true)?"),
    "wind_off_bow_deg": ("deg", "imo0626|winddirectionestimatedrelative"),
    "air_temp_c": ("°C", "airtemperature"),
    "sea_state_m": ("m", "imo0632|seaheight"),
    "sea_from_deg": ("deg", "imo0631|seadirection(true)?"),
    "sea_off_bow_deg": ("deg", "imo0630|seadirectionrelative"),
    "swell_height_m": ("m", "imo0635|swellheight"),
    "swell_from_deg": ("deg", "imo0634|swelldirection(true)?"),
    "swell_off_bow_deg": ("deg", "imo0633|swelldirectionrelative"),
    "fuel_type": ("", "imo0654|fueltype(coded)?"),
    "fuel_heating_value_mj_kg": ("MJ/kg", "imo0664|fuellowerheatingvalue"),
    "main_fuel_kg": (
        "t",
        "imo067[01]|fuelconsumedby(me|de|mainengine|dieselelectricpropulsion)"
        "|jsmeavoyconsumptionfueltypeconsumedmainengine",
    ),
    "aux_fuel_kg": ("t", "imo0672|fuelconsumedby(dg|dieselgenerator|auxiliaryengine)"),
}
SVD = Dialect(
    "the Standardised Vessel Dataset",
    rf"imo0603|{_GROUP}(shipreportingdate(time)?|fuelconsumedby(me|mainengine))",
    {
        name: tuple((f"{_GROUP}({pattern})", unit) for pattern in patterns.split())
        for name, (unit, patterns) in _SVD_ELEMENTS.items()
    },
    # The ship's draught is the greatest and not the mean, wind is coded, and depth is the hull's.
    unused=rf"{_GROUP}(shipdraught|wind(speed|direction)(coded)?|depth)",
)
