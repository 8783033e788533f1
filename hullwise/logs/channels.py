"""The channels of a log, and the headers under which they are recognised."""

from hullwise.reading.channel import Channel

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
    Channel("lat", "Latitude in degrees north.", -90, 90, r"(gps)?(lat|latitude)"),
    Channel("lon", "Longitude in degrees east.", -180, 180, r"(gps)?(lon|long|lng|longitude)"),
    Channel("stw_kn", "Speed through water, from the speed log. Negative is astern.", -10, 60,
            r"stw|speed(through|thru)(the)?water|(speedlog|log|water|doppler)speed|speed(log|lw|tw|water)"),
    Channel("sog_kn", "Speed over ground.", 0, 60,
            r"(gps)?sog|speedover(the)?ground|(gps|ground|observed|obs)speed|speed(gps|vg|og|ground)|speedkn",
            slack=0.5),
    Channel("heading_deg", "Heading, clockwise from true north.", 0, 360,
            r"(ship|gps|gyro|true|vessel)?(heading|hdg)"),
    Channel("cog_deg", "Course over ground.", 0, 360, r"cog|(gps|true)?course(over(the)?ground)?"),
    Channel("shaft_power_kw", "Power in all propeller shafts; `power_source` says how it was had.", 0, 120_000,
            rf"(total)?({_SHAFT}|{_MAIN}|delivered|brake)?(power|pwr)|powershaft", slack=500, parts="sum"),
    Channel("shaft_rpm", "Propeller speed, as the mean of the shafts. Negative is astern.", -3000, 3000,
            rf"({_SHAFT}|{_MAIN})?(rpm|revs|revolutions)(shaft)?|{_SHAFT}speed|({_MAIN})?speedrpm",
            parts="mean", exact_only=True),
    Channel("shaft_torque_knm", "Torque in all propeller shafts.", -15_000, 15_000,
            rf"({_SHAFT}|{_MAIN})?torque", parts="sum"),
    Channel("main_fuel_kg_h", "Fuel flow to the main engines.", 0, 25_000,
            rf"{_MAIN}?{_FUEL}|{_FUEL}{_MAIN}|consump1rate", slack=50, parts="sum", needs_unit=True),
    Channel("aux_fuel_kg_h", "Fuel flow to the auxiliary engines.", 0, 15_000,
            rf"{_AUX}{_FUEL}|{_FUEL}{_AUX}", slack=50, parts="sum", needs_unit=True),
    Channel("aux_power_kw", "Output of the auxiliary engines.", 0, 100_000,
            rf"{_AUX}power(output)?", slack=100, parts="sum"),
    Channel("shaft_generator_kw", "Output of the shaft generator. Negative when it drives the shaft.", -20_000, 20_000,
            r"(shaftgen(erator)?|sg|pto)(power|output)?", parts="sum"),
    Channel("draught_fore_m", "Draught at the bow.", 0.1, 30, _draught("fore|fwd|forward|bow|f")),
    Channel("draught_aft_m", "Draught at the stern.", 0.1, 30, _draught("aft|stern|a")),
    Channel("draught_port_m", "Draught amidships, to port.", 0.1, 30, _draught("(mid)?(port|ps)")),
    Channel("draught_starboard_m", "Draught amidships, to starboard.", 0.1, 30, _draught("(mid)?(starboard|stbd|sb)")),
    Channel("draught_m", "Mean draught: as logged, else the mean of fore and aft, else of port and starboard.", 0.1, 30,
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
    Channel("wave_height_m", "Significant wave height.", 0, 25, r"(sig|significant)?(wave|sea)height|hs|swh"),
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
            r"(steaming|sailing)(time|hours|hrs)|hours(underway|steamed|run|steaming)",
            default_unit="h"),
    Channel("ground_distance_nm", "Distance over ground in the period.", 0, 5000,
            r"(observed|obs|gps|ground|sailed)?(distance|dist)(overground|sailed|run|observed|gps)?"),
    Channel("water_distance_nm", "Distance through water in the period.", 0, 5000,
            r"(log|logged|water)(distance|dist)|(distance|dist)(throughwater|log|logged|bylog)"),
    Channel("main_fuel_kg", "Fuel burnt by the main engines in the period.", 0, 2_000_000,
            rf"{_MAIN}{_FUEL}|{_FUEL}{_MAIN}?", parts="sum", needs_unit=True),
    Channel("aux_fuel_kg", "Fuel burnt by the auxiliary engines in the period.", 0, 1_000_000,
            rf"{_AUX}{_FUEL}|{_FUEL}{_AUX}", parts="sum", needs_unit=True),
    Channel("main_fuel_counter_kg", "Running total of the main engines' fuel.", 1e-9, 1e12,
            rf"{_MAIN}?{_FUEL}(counter|totali[sz]er)", parts="sum", needs_unit=True),
    Channel("aux_fuel_counter_kg", "Running total of the auxiliary engines' fuel.", 1e-9, 1e12,
            rf"{_AUX}{_FUEL}(counter|totali[sz]er)", parts="sum", needs_unit=True),
)
# fmt: on

CHANNELS = STORED + TOTALS
