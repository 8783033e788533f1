"""The columns of an AIS table, and their headers in the usual sources."""

from hullwise.reading.channel import TIME_PARTS, Channel

_SIZES = {"to_bow_m": "bow|a", "to_stern_m": "stern|b", "to_port_m": "port|c", "to_starboard_m": "starboard|d"}
CHANNELS = {
    channel.name: channel
    for channel in (
        Channel("lat", "Latitude.", -90, 90, "(position|pos|gps|ais)?lat(itude|itud)?(dd)?|breddegrad|breitengrad"),
        Channel(
            "lon", "Longitude.", -180, 180, "(position|pos|gps|ais)?(lon|lng|long|longitude?)(dd)?|l[eæä]n?gde?grad"
        ),
        Channel(
            "sog_kn",
            "Speed over ground.",
            0,
            102,
            "speedoverground|(ground|gps|ais|vessel|ship)?speed|velocidade?|vitesse|geschwindigkeit|fart|snelheid",
        ),
        Channel("cog_deg", "Course over ground.", 0, 360, "course(overground)?|rumb?o|kurs|koers"),
        Channel("heading_deg", "Heading.", 0, 360, "trueheading|hdg|proa"),
        Channel(
            "draught_m", "Draught.", 0, 25.5, "(max(imum)?|current|present|static)*(draught|draft)|calado|tiefgang"
        ),
        Channel("length_overall_m", "Length overall.", 0, 500, "(ship|vessel)?length|loa|eslora|comprimento"),
        Channel("beam_m", "Beam.", 0, 126, "(ship|vessel)?(width|beam|breadth)|manga|boca"),
        *(
            Channel(name, "From the antenna.", 0, 511, f"(dim|dimension|size|referencepoint)(to)?({side})")
            for name, side in _SIZES.items()
        ),
    )
}
TRACK = ("lat", "lon", "sog_kn", "cog_deg", "heading_deg", "draught_m")

LABELS = {
    "mmsi": "(source|ship|vessel|ais)?mmsi(number|no|nr)?|ssvid",
    "imo": "(ship|vessel)?imo(number|num|no|nr)?",
    "name": "(ship|vessel)s?name",
    "callsign": "(vessel|radio)?callsign",
    "ship_type": "(ship|vessel)(andcargo)?type(code)?",
    "mobile": "typeofmobile|mobiletype",
    "geometry": "geometry|geom|wkt",
    "source_id": "(vessel|ship|craft)(id|hash)",
    "track_name": "trackname",
}
"""Columns of text, with regular expressions for their headers in lower-case letters."""
LAST_RESORTS = {
    "mmsi": "userid",
    "name": "name|nome|nombre|nom|navn|naam|ship|vessel|navio|buque|skib|schiff",
    "ship_type": "type",
    "lat": "y",
    "lon": "x",
}
"""Headers that count only where no better one does."""

MAPPABLE = (*TIME_PARTS, *CHANNELS, *LABELS)
