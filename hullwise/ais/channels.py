"""The columns of an AIS table, and their headers in the usual sources."""

from hullwise.reading.channel import Channel, Label, Layout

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
            Channel(name, "From the antenna.", 0, 511, f"(dim|dimension|size|referencepoint)(to)?({side})|{side[-1]}")
            for name, side in _SIZES.items()
        ),
    )
}
SIZE_PARTS = {"length_overall_m": ("to_bow_m", "to_stern_m"), "beam_m": ("to_port_m", "to_starboard_m")}
TRACK = ("lat", "lon", "sog_kn", "cog_deg", "heading_deg", "draught_m")

LABELS = (
    Label("mmsi", "The ship's MMSI.", "(source|ship|vessel|ais)?mmsi(number|no|nr)?|ssvid userid"),
    Label("imo", "IMO number.", "(ship|vessel)?imo(number|num|no|nr)?"),
    Label(
        "ship_name",
        "The ship's name.",
        "(ship|vessel)s?name name|nome|nombre|nom|navn|naam ship|vessel|navio|buque|skib|schiff",
    ),
    Label("callsign", "Radio call sign.", "(vessel|radio)callsign"),
    Label("ship_type", "Ship type, as a code or in words.", "(ship|vessel)(andcargo)?type(code)? type"),
    Label("mobile", "The kind of station, as in the Danish archive.", "typeofmobile|mobiletype"),
    Label("geometry", "The position as a point in well-known text or binary.", "geom|wkt"),
    Label("source_id", "The source's own number for the ship.", "(vessel|ship|craft)(id|hash)"),
    Label("track_name", "The name of a GPX track, which may be the ship's."),
)
LAYOUT = Layout(tuple(CHANNELS.values()), (("time",), ("lat", "geometry"), ("lon", "geometry")), (), "ais", LABELS)
