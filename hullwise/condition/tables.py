"""The tables of the hull's condition. `hullwise.lifetime.tables` declares its daily detail and its last state."""

from hullwise.lifetime.tables import BASIS
from hullwise.schema import MMSI, Column, Table

LOSS_COLUMNS = (
    Column("speed_loss_pct", "float", "Speed lost at the same power against a clean hull: the median.", 0, 100),
    Column("low_pct", "float", "Lower end of its 90 % range.", 0, 100),
    Column("high_pct", "float", "Upper end of that range.", 0, 100),
)

HULL_CONDITION = Table(
    "hull_condition",
    "Each hull's loss against a clean one, as monthly means, with twelve months of forecast. The last month of data "
    "has the state on its last day. Every figure about fouling comes from this.",
    (
        MMSI,
        Column("month", "date", "The first day of the month."),
        *LOSS_COLUMNS,
        Column("power_increase_pct", "float", "Extra power for the same speed in calm water.", 0),
        Column("is_forecast", "bool", "After the data, with no work but what the events list."),
        BASIS,
    ),
    key=("mmsi", "month"),
)

HULL_EVENTS = Table(
    "hull_events",
    "Every docking, cleaning and inspection that is listed, and every change that the log shows without one.",
    (
        MMSI,
        Column("date", "date", "The day on which the work was finished, or the likeliest day of a change."),
        Column(
            "kind",
            "text",
            "`dry-dock`, `hull-cleaning`, `propeller-cleaning`, `inspection` or `sudden-loss`. That of a detected "
            "recovery is a guess from its size and the length of the stop.",
        ),
        Column("source", "text", "`stated` in `fleet.toml`, read from a `file`, or `detected`."),
        Column("parts", "text", "The parts covered, if they were named."),
        Column("share", "float", "The share of the hull covered, if it was given.", 0, 1),
        Column("rating", "int", "An inspection's rating on IMO's scale.", 0, 4),
        Column("cover_pct", "float", "The area that an inspection found under weed or shell.", 0, 100),
        Column("before_pct", "float", "The condition just before it.", 0, 100),
        Column("after_pct", "float", "The condition just after it.", 0, 100),
        Column("is_measured", "bool", "A log measured the hull on both sides of it."),
        Column("note", "text", "The event's own note."),
    ),
    key=("mmsi", "date", "kind"),
)

FOULING_RATES = Table(
    "fouling_rates",
    "How well each possible rate of growth explains a ship's log and inspections. It is all that her sisters see.",
    (
        MMSI,
        Column("rate_pct_per_year", "float", "Points lost in a year on average paint, as a tropical tanker is run.", 0),
        Column("log_likelihood", "float", "Natural logarithm, over that of the likeliest rate.", None, 0),
        Column("type", "text", "The kind of ship."),
        Column("length_m", "float", "Length overall.", 0),
        Column("simulated", "bool", "The ship's data is simulated."),
    ),
    key=("mmsi", "rate_pct_per_year"),
)
