"""The words and values from which a column's meaning is guessed."""

from typing import NamedTuple

# Each idea as it is spelt, without accents, in English and the languages of Europe's larger fleets.
IDEAS = {
    "speed": r"speed|spd|\bvel|fart\b|\bfart|hastig|geschw|\bfahrt|snelh|vitesse|\b[sv]og\b|\bstw\b|nopeus",
    "ground": r"ground|gr[ou]nd|fundo|\bfond|gps|gnss|\b[sv]og\b|\bobs",
    "water": r"water|\bva(nd|nn|tten)|wasser|\b[ah]gua|\beau\b|acqua|\bstw\b|\blogg?\b|doppler|\bsea\b|\bmar\b|\bsw\b",
    "power": r"power|pwr|effekt|leistung|vermogen|puissance|poten[cz]|\bteho",
    "main": r"shaft|prop|a(x|ks)el|welle|\beixo|\beje\b|arbre|helice|main|\bm ?e\b|\bmcp\b|hoved|huvud|haupt|princip",
    "other": r"aux|\ba ?e\b|\bd ?g\b|\bmca\b|gen(erat|set|\b)|h[ij](e|a|æ)?lp|hilf|boiler|calde|pump|steer|heel|bow thr"
    r"|hotel|\bfan\b|turbo|\btc\b|lub|cyl|fresh|ballast",
    "planned": r"order|plan|charter|\bcp\b|target|\bset\b|\bto go\b|\bm(ax|in)\b|design|\beta\b|\bstd\b|project",
    "fuel": r"fuel|\bfoc?\b|consum|conso|combust|br(a|æ|e)n[ds]|drivst|kraftst"
    r"|verbr|for?bru|carbur|\b[hl]fo\b|\bm[dg]o\b",
    "stock": r"\brob\b|remain|stock|bunkered|received|level|tank",
    "draught": r"dra(ugh|f)t|d[yj]u?[bp]g|tiefg|diepg|calado|tirant|pescaggio|immersione",
    "fore": r"\bfor(e|ward|ut)?\b|fwd|\bvor|\bvoor|proa|\bavant|prua|\bvante|\bbow\b",
    "aft": r"\baft|\ba[gk]ter|achter|hinten|popp?a|arriere|\bre\b|stern",
    "displacement": r"displ|depla[cs]|desloc|desplaz|verdr[ai]ng|disloc",
    "wind": r"(?<!sch)[wv]ind|\bvent|viento|beaufort|\btuuli",
    "direction": r"\bdir|angle|angul|retning|ri(k|ch)t|[wv]inkel",
    "relative": r"\brel|\bapp?ar|scheinb",
    "true": r"\btrue|\babs|\bsan[dn]|\bwahr|verdad|\bvrai|\breal",
    "wave": r"wave|b[oø]lge|\bvag|wellen|\bgolf|\bonda|\bolas?\b",
    "rpm": r"rpm|\brevs?\b|omdre|varv|turtall|drehz|toeren|rota[cz]|\bgiri",
    "torque": r"torque|moment|couple|coppia|koppel",
    "distance": r"dist|milhas|millas|miles|strecke|afstand",
    "hours": r"hours|\bhrs\b|\bh?oras\b|heures|\btim(er|mar)\b|stunden|\buren\b|dura[ctz]|dauer|varig|steaming",
    "latitude": r"\blat|bredd|breite|breedte",
    "longitude": r"\blon|\blng|l[aæe]ng[dt]?e?n?graa?d",
    "heading": r"heading|\bhdg|gyro|aproa|\bcap\b",
    "course": r"course|\bcog\b|\bko?e?[ur]+s\b|\brumb?o|\brotta",
    "temperature": r"temp(\b|er)",
    "key": r"(\b|rep\w*|sess\w*)(id|key|no|nr|number|numero)\b",
    "quantity": r"quant|\bqty|amount|mass|menge|cantidad",
}
# What a stated unit shows: a channel that can take it, and the idea.
UNIT_IDEAS = {"shaft_power_kw": "power", "shaft_rpm": "rpm", "shaft_torque_knm": "torque", "main_fuel_kg_h": "fuel"}


class Clue(NamedTuple):
    """A header with all ideas of `has` and none of `lacks` may be `name`, if its usual value lies in `usual`."""

    name: str
    has: str
    lacks: str = ""
    usual: tuple[float, float] | None = None
    doubt: str = ""


_NOT_SPEED = "wind rpm wave main other direction"
CLUES = (
    Clue("stw_kn", "speed water", _NOT_SPEED + " ground", (2, 45)),
    Clue("sog_kn", "speed ground", _NOT_SPEED, (2, 45)),
    Clue("sog_kn", "speed", _NOT_SPEED + " water", (2, 45), "it may be through the water, which is stw_kn"),
    Clue("stw_kn", "speed", _NOT_SPEED + " ground", (2, 45), "it may be over ground"),
    Clue("shaft_power_kw", "power main", "other", (50, 90_000)),
    Clue("shaft_power_kw", "power", "other", (50, 90_000), "it may not be the power that drives the ship"),
    Clue("shaft_rpm", "rpm", "other", (15, 1200)),
    Clue("shaft_torque_knm", "torque", "other"),
    Clue("main_fuel_kg", "fuel main", "other stock temperature", (200, 300_000)),
    Clue("main_fuel_kg", "fuel", "other stock temperature", (200, 300_000), "it may include generators and boilers"),
    Clue("main_fuel_kg_h", "fuel main", "other stock temperature", (10, 15_000)),
    Clue("main_fuel_kg_h", "fuel", "other stock temperature", (10, 15_000), "it may include generators and boilers"),
    Clue("draught_fore_m", "draught fore", "", (0.5, 24)),
    Clue("draught_aft_m", "draught aft", "", (0.5, 24)),
    Clue("draught_m", "draught", "fore aft", (0.5, 24)),
    Clue("displacement_t", "displacement"),
    Clue("rel_wind_dir_deg", "wind direction relative"),
    Clue("wind_from_deg", "wind direction true"),
    Clue("wind_from_deg", "wind direction", "relative", None, "if it is from the bow, it is rel_wind_dir_deg"),
    Clue("rel_wind_speed_ms", "wind relative", "direction", (0.5, 25)),
    Clue("wind_speed_ms", "wind true", "direction", (0.5, 25)),
    Clue("wind_speed_ms", "wind", "direction relative wave", (0.5, 25), "if felt on board, it is rel_wind_speed_ms"),
    Clue("wave_height_m", "wave", "direction hours power", (0.1, 6)),
    Clue("water_distance_nm", "distance water"),
    Clue("ground_distance_nm", "distance", "water"),
    Clue("period_s", "hours", "main other", (3600, 200_000), "if it includes time in port, it is elapsed_s"),
    Clue("lat", "latitude"),
    Clue("lon", "longitude"),
    Clue("heading_deg", "heading"),
    Clue("cog_deg", "course"),
    Clue("water_temp_c", "water temperature", "main other"),
)
