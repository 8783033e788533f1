"""The channels of a log, and the headers under which they are recognised."""

from hullwise.logs.fuels import FUEL_WORDS
from hullwise.reading.channel import Channel, Label

_MAIN = r"(me|main|mainengines?|engine|eng|propulsion)"
_AUX = r"(ae|aux|auxiliary|auxengines?|auxiliaryengines?|dg|generators?)"
_FUEL = r"(foc|(fuel|fo|fueloil)(consumption|cons|consumed|flow|massflow|rate|flowrate|used)?|consumption|cons)"
_SHAFT = r"(me|mainengine)?(shaft|propellershaft|propeller|prop)"
_DRAUGHT = r"(ship)?(draught|draft)"
_RELATIVE = r"(rel|relative|apparent|app)"
_DIRECTION = r"(dir|direction|angle|from)"
_TEMP = r"(temp|temperature)"


def _draught(end: str) -> str:
    return rf"{_DRAUGHT}({end})|({end}){_DRAUGHT}|t({end})"


# fmt: off
STORED = (
    Channel("lat", "Latitude in degrees north.", -90, 90, r"(gps|dec|decimal|ships?|noon)?(lat|latitude)"),
    Channel("lon", "Longitude in degrees east.", -180, 180, r"(gps|dec|decimal|ships?|noon)?(lon|long|lng|longitude)"),
    Channel("stw_kn", "Speed through water, from the speed log. Negative is astern.", -10, 60,
            r"stw|speed(through|thru)(the)?water|(speedlog|log|water|doppler)speed|speed(log|lw|tw|water)"),
    Channel("sog_kn", "Speed over ground. It is 0 for a report from port or anchor.", 0, 60,
            r"(gps)?sog|speedover(the)?ground|(gps|ground|observed|obs)speed|speed(gps|vg|og|ground)|speedkn",
            slack=0.5),
    Channel("heading_deg", "Heading, clockwise from true north.", 0, 360,
            r"(ship|gps|gyro|true|vessel)?(heading|hdg)"),
    Channel("cog_deg", "Course over ground.", 0, 360, r"cog|(gps|true)?course(over(the)?ground)?"),
    Channel("shaft_power_kw", "Power in all propeller shafts; `power_source` says how it was had.", 0, 120_000,
            rf"(total)?({_SHAFT}|{_MAIN}|delivered|brake)?(power|pwr)|power(shaft|{_MAIN})", slack=500, parts="sum"),
    Channel("shaft_rpm", "Propeller speed, as the mean of the shafts. Negative is astern.", -3000, 3000,
            rf"({_SHAFT}|{_MAIN})?(rpm|revs|revolutions)(shaft)?|{_SHAFT}speed|({_MAIN})?speedrpm",
            parts="mean", exact_only=True),
    Channel("shaft_torque_knm", "Torque in all propeller shafts.", -15_000, 15_000,
            rf"({_SHAFT}|{_MAIN})?torque", parts="sum"),
    Channel("main_fuel_kg_h", "Fuel flow to the main engines.", 0, 25_000,
            rf"{_MAIN}?{_FUEL}|{_FUEL}{_MAIN}|consump1rate", slack=50, parts="sum", needs_unit=True,
            kinds=FUEL_WORDS),
    Channel("aux_fuel_kg_h", "Fuel flow to the auxiliary engines.", 0, 15_000,
            rf"{_AUX}{_FUEL}|{_FUEL}{_AUX}", slack=50, parts="sum", needs_unit=True, kinds=FUEL_WORDS),
    Channel("fuel_heating_value_mj_kg", "Lower heating value of the main engines' fuel, as logged or from its types.",
            15, 125, r"(fuel)?(lhv|lcv|(lower|net)(heating|calorific)value)"),
    Channel("aux_power_kw", "Output of the auxiliary engines.", 0, 100_000,
            rf"{_AUX}power(output)?", slack=100, parts="sum"),
    Channel("shaft_generator_kw", "Output of the shaft generator. Negative when it drives the shaft.", -20_000, 20_000,
            r"(shaftgen(erator)?|sg|pto)(power|output)?", parts="sum"),
    Channel("draught_fore_m", "Draught at the bow.", 0.1, 30, _draught("fore|fwd|forward|bow|f")),
    Channel("draught_aft_m", "Draught at the stern.", 0.1, 30, _draught("aft|stern|a")),
    Channel("draught_port_m", "Draught amidships, to port.", 0.1, 30, _draught("(mid)?(port|ps)")),
    Channel("draught_starboard_m", "Draught amidships, to starboard.", 0.1, 30, _draught("(mid)?(starboard|stbd|sb)")),
    Channel("draught_m", "Mean draught: as logged, else from fore and aft, port and starboard, or displacement.",
            0.1, 30,
            rf"{_draught('mean|mid|midship')}|{_DRAUGHT}"),
    Channel("trim_m", "Draught aft less draught fore; as logged where those are absent.", -15, 15, r"trim"),
    Channel("displacement_t", "Displacement.", 1, 700_000, r"displacement|displ|disp"),
    Channel("rel_wind_speed_ms", "Wind speed as felt on board.", 0, 80,
            rf"{_RELATIVE}wind(speed|spd)?|wind(speed|spd){_RELATIVE}|wind{_RELATIVE}speed|aws|rws", slack=0.5),
    Channel("rel_wind_dir_deg", "Where the wind felt on board comes from, clockwise from the bow.", 0, 360,
            rf"{_RELATIVE}wind{_DIRECTION}|wind{_DIRECTION}{_RELATIVE}|wind{_RELATIVE}{_DIRECTION}|awa|rwd"),
    Channel("wind_speed_ms", "True wind speed.", 0, 80,
            r"(true|abs|absolute)wind(speed|spd)?|wind(speed)?true|tws|((true)?wind(speed|force)?)?beaufort",
            slack=0.5, exact_only=True),
    Channel("wind_from_deg", "Where the true wind comes from, clockwise from north.", 0, 360,
            rf"(true|abs|absolute)wind{_DIRECTION}|wind{_DIRECTION}true|twd"),
    Channel("wave_height_m", "Significant wave height: as logged, else of the sea and the swell together.", 0, 25,
            r"(sig|significant)?(wave|sea)height|hs|swh"),
    Channel("wave_period_s", "Mean wave period.", 0, 30, r"(mean)?waveperiod"),
    Channel("wave_from_deg", "Where the waves come from, clockwise from north.", 0, 360,
            r"(true|mean)?wave(dir|direction|from)"),
    Channel("water_temp_c", "Sea water temperature.", -3, 45, rf"(sea|water|seawater|sw|seasurface){_TEMP}|sst"),
    Channel("water_depth_m", "Depth of water.", 0.1, 11_000, r"(water|sea)?depth(ofwater)?"),
    Channel("air_temp_c", "Air temperature.", -60, 60, rf"(air|ambient|ambientair|outside|outsideair){_TEMP}"),
    Channel("air_pressure_pa", "Ambient air pressure.", 85_000, 110_000,
            r"(air|ambient|ambientair|atmospheric|barometric|baro)(pressure|press)|barometer"),
    Channel("air_density_kg_m3", "Density of the air.", 0.9, 1.7, r"(air|ambient)density"),
    Channel("humidity_pct", "Relative humidity.", 0, 100, r"(rel|relative|air)?humidity|rh", slack=5),
    Channel("dew_point_c", "Dew point.", -70, 45, rf"dewpoint{_TEMP}?"),
    Channel("cpp_set_point_deg", "Ordered blade angle of a controllable-pitch propeller.", -90, 90,
            r"(cpp|propellerpitch)(setpoint|order|command)", parts="mean"),
    Channel("cpp_feedback_deg", "Actual blade angle of a controllable-pitch propeller.", -90, 90,
            r"(cpp|propellerpitch)(feedback|actual)|cpppitch|propellerpitch", parts="mean"),
    Channel("fuel_density_kg_m3", "Density of the fuel at the flow meter.", 400, 1100, r"(fuel|fo|fueloil)density"),
    Channel("fuel_temp_c", "Temperature of the fuel at the flow meter.", -170, 200, rf"(fuel|fo|fueloil){_TEMP}"),
    Channel("rudder_deg", "Rudder angle.", -180, 180, r"rudder(angle|position)?", parts="mean"),
    Channel("acceleration_x_ms2", "Acceleration along the ship.", -50, 50, r"acc(el|eleration)?x(direction)?"),
    Channel("acceleration_y_ms2", "Acceleration across the ship.", -50, 50, r"acc(el|eleration)?y(direction)?"),
    Channel("acceleration_z_ms2", "Vertical acceleration.", -50, 50, r"acc(el|eleration)?z(direction)?"),
    Channel("roll_deg", "The ship's roll, as logged.", -90, 90, r"roll(angle)?"),
    Channel("pitch_deg", "The ship's pitching motion, as logged.", -45, 45, r"pitch(angle)?"),
    Channel("yaw_deg", "The ship's yaw, as logged.", -360, 360, r"yaw(angle)?"),
)

# Noon reports give what was done since the last report, and flow meters keep counters.
# These become speeds and flows, and are not stored.
TOTALS = (
    Channel("period_s", "Time under way that the report covers.", 0, 7 * 86_400,
            r"(steaming|sailing)(time|hours|hrs)|hours(underway|steamed|run|steaming)|(time|hours)atsea"
            r"|timesteamed", parts="sum", default_unit="h"),
    Channel("elapsed_s", "All the time that the report covers, under way or not.", 0, 50 * 86_400,
            r"(report|event)?(duration|elapsed(time|hours)?)|timeelapsed|report(ing)?(period|hours)|periodh(ours)?"
            r"|(time|hours|hrs)(since|from)(last|previous|prev)(report|noon)?", default_unit="h"),
    Channel("stopped_s", "Time at anchor, adrift or alongside within the elapsed time.", 0, 50 * 86_400,
            r"(stoppage|stopped|anchor(age|ing)?|drifting)(time|hours|hrs)|(time|hours)(stopped|atanchor|inport)",
            parts="sum", default_unit="h"),
    Channel("engine_work_kwh", "Work of the main engines in the period.", 0, 1e8, rf"{_MAIN}(work|energy)",
            parts="sum", needs_unit=True),
    Channel("shaft_generator_work_kwh", "Work of the shaft generator in the period.", 0, 1e7, parts="sum"),
    Channel("ground_distance_nm", "Distance over ground in the period.", 0, 5000,
            r"(observed|obs|gps|ground|sailed)?(distance|dist)(overground|sailed|run|observed|gps|travell?ed)?"
            r"(sincelast(report|noon)?)?|(nautical|sea)?miles(run|sailed|steamed)?"),
    Channel("water_distance_nm", "Distance through water in the period.", 0, 5000,
            r"(log|logged|water)(distance|dist)|(distance|dist)(throughwater|log|logged|bylog)"),
    Channel("main_fuel_kg", "Fuel burnt by the main engines in the period.", 0, 2_000_000,
            rf"{_MAIN}{_FUEL}|{_FUEL}{_MAIN}?", parts="sum", needs_unit=True, kinds=FUEL_WORDS),
    Channel("aux_fuel_kg", "Fuel burnt by the auxiliary engines in the period.", 0, 1_000_000,
            rf"{_AUX}{_FUEL}|{_FUEL}{_AUX}", parts="sum", needs_unit=True, kinds=FUEL_WORDS),
    Channel("main_fuel_counter_kg", "Running total of the main engines' fuel.", 1e-9, 1e12,
            rf"{_MAIN}?{_FUEL}(counter|totali[sz]er)", parts="sum", needs_unit=True),
    Channel("aux_fuel_counter_kg", "Running total of the auxiliary engines' fuel.", 1e-9, 1e12,
            rf"{_AUX}{_FUEL}(counter|totali[sz]er)", parts="sum", needs_unit=True),
)

# Other forms of what is stored. They fill the stored channel where it is not given.
INDIRECT = (
    Channel("interval_s", "The time that the row stands for, if it is known already.", 0, 366 * 86_400,
            exact_only=True),
    Channel("lat_arcmin", "Minutes of latitude, beside whole degrees in `lat`.", 0, 60, r"latitude", needs_unit=True),
    Channel("lon_arcmin", "Minutes of longitude.", 0, 60, r"long|longitude", needs_unit=True),
    Channel("engine_power_kw", "Mean power of the main engines, before the shaft generator.", 0, 120_000,
            parts="sum", exact_only=True),
    Channel("spot_sog_kn", "Speed over ground at the moment of a report.", 0, 60),
    Channel("spot_stw_kn", "Speed through water at that moment.", -10, 60),
    Channel("spot_power_kw", "Power of the main engines at that moment.", 0, 120_000, parts="sum"),
    Channel("sea_state_m", "Height of the wind sea. Without a unit it is a degree of the Douglas scale.", 0, 25,
            r"sea(state|condition|force|scale)?(force)?(douglas)?|douglas|windseaheight", default_unit="Douglas"),
    Channel("swell_height_m", "Height of the swell.", 0, 25, r"swellm"),
    Channel("swell_from_deg", "Where the swell comes from, clockwise from north.", 0, 360, r"swell(dir|direction)"),
    Channel("sea_from_deg", "Where the wind sea comes from, clockwise from north.", 0, 360, r"sea(dir|direction)"),
    Channel("wind_off_bow_deg", "Where the true wind comes from, clockwise from the bow.", 0, 360,
            r"truewindangle|twa"),
    Channel("sea_off_bow_deg", "Where the wind sea comes from, clockwise from the bow.", 0, 360),
    Channel("swell_off_bow_deg", "Where the swell comes from, clockwise from the bow.", 0, 360),
)

SHIP_LABELS = (
    Label("mmsi", "The MMSI of the row's ship.", r"(ship|vessel)?mmsi(no|nr|number)?"),
    Label("imo", "Her IMO number.", r"(ship|vessel)?imo(no|nr|num|number)?"),
    Label("ship_name", "Her name.",
          r"(ship|vessel)s?name|nameof(ship|vessel) ship|vessel|(nome(do)?)?navio|navire|buque|schiff(sname)?|schip"
          r"|skib|fartyg (ship|vessel)(id|code) name|nome"),
)
REPORT_ID = Label("report_id", "The key that joins a report to its rows in the fuel table.",
                  r"(report|session|event)(id|no|nr|number|key)")
FUEL_TYPE = Label("fuel_type", "The fuel that the main engines burnt, such as VLSFO.", r"(me)?fuel(type|grade|name)")
LABELS = (
    *SHIP_LABELS,
    REPORT_ID,
    FUEL_TYPE,
    Label("event", "What the ship did in the period, such as `At sea`, `In port` or `Departure`.",
          r"event(name|type)? (ship|vessel|voyage|nav|operating|operation(al)?)?(status|activity|mode)"
          r"|operation(type)? report(ing)?type|typeofreport"),
    Label("hull_work", "A cleaning or docking that ended in the period.", r"cleaningevent"),
    Label("lat_side", "`N` or `S`, beside unsigned degrees.", r"lat(itude)?(northsouth|ns|hemisphere|dir)|ns"),
    Label("lon_side", "`E` or `W`.", r"lon(g|gitude)?(eastwest|ew|hemisphere|dir)|ew"),
    *(Label(f"bdn{number}", "The delivery note of one of the main engines' fuels.",
            f"mefuelbdn{number}" + "?" * (number == 1))
      for number in range(1, 5)),
    Label("power_source", "As in `ship_log`, for rows that come from there."),
)
# fmt: on

CHANNELS = STORED + TOTALS + INDIRECT
