"""The tables that a ship's office keeps: logs, fuel by report, lists of hull work and sea trials."""

from hullwise.logs.channels import CHANNELS, FUEL_TYPE, LABELS, REPORT_ID, SHIP_LABELS, STORED, TOTALS
from hullwise.logs.dialects import OVD, SVD
from hullwise.reading.channel import Channel, Dialect, Label, Layout

SPEEDS = ("stw_kn", "sog_kn")

_MEASURED = (*SPEEDS, "shaft_power_kw", *(channel.name for channel in CHANNELS if channel.name != "interval_s"))
LOG = Layout(
    CHANNELS,
    needs=(("time",), tuple(dict.fromkeys(_MEASURED))),
    essential=(*SPEEDS, "shaft_power_kw", "shaft_torque_knm", "draught_fore_m", "draught_aft_m", "draught_m"),
    section="vessels.log",
    labels=LABELS,
    dialects=(OVD, SVD),
    has_periods=True,
)

_OF_FUEL = ("main_fuel_kg", "aux_fuel_kg", "fuel_heating_value_mj_kg")
FUEL_TABLE = Layout(
    tuple(channel for channel in STORED + TOTALS if channel.name in _OF_FUEL),
    needs=(("report_id",), ("main_fuel_kg",)),
    essential=("main_fuel_kg",),
    section="log.fuel_table",
    labels=(
        *SHIP_LABELS,
        REPORT_ID,
        FUEL_TYPE,
        Label("consumer", "What burnt it, such as `ME`, `AE` or `Boiler`.", r"(fuel)?consumer(type|name)?|equipment"),
    ),
)

BUNKER_REPORT = Layout(
    tuple(channel for channel in STORED if channel.name == "fuel_heating_value_mj_kg"),
    needs=(("bdn_number",),),
    essential=(),
    section=None,
    labels=(*SHIP_LABELS, FUEL_TYPE, Label("bdn_number", "The number of the delivery note.")),
)

# fmt: off
EVENTS = Layout(
    (
        Channel("rating", "What an inspection found, from 0 to 4.", 0, 4, r"(bio)?fouling(rating|level)|fr"),
        Channel("cover_pct", "The area under weed or shell.", 0, 100, r"(macro)?(fouling)?cover(age)?"),
        Channel("cleaned_share", "The share of the hull that was cleaned.", 0, 1, r"share|(area|hull)cleaned"),
    ),
    needs=(("time",),),
    essential=(),
    section="event_files",
    labels=(
        *SHIP_LABELS,
        Label("kind", "What was done.",
              r"(event|work|job|service)(type|kind)|typeof(work|event|job|service) event|work(done)?|activity|job"
              r"|service|operation|action|evento type|tipo|art description"),
        Label("parts", "What was cleaned or seen.", r"(hull)?(parts?|areas?)(cleaned|inspected)?|scope|extent"),
        Label("note", "Free text.", r"notes?|remarks?|comments?|findings|observations?"),
        Label("status", "Rows that are planned or cancelled are left out."),
    ),
    dialects=(
        Dialect("", r".*", {"date": ((
            r"(date)?(completed|finished|done|undocked)(on|date)?|(completion|undocking)date|date(out|ofcompletion)"
            r"|(event|work|job|service|cleaning|inspection|(dry)?dock(ing)?)date|dateof(event|work)|data|fecha", ""),
        )}),
    ),
    has_periods=True,
)

_OF_CURVES = (
    Channel("draught_m", "Mean draught.", 0.1, 30, r"(mid)?(draught|draft)(mid)?|t|tm"),
    Channel("draught_fore_m", "Draught at the bow.", 0.1, 30,
            r"(draught|draft|t)(fore|fwd|f)|(fore|fwd)(draught|draft)"),
    Channel("draught_aft_m", "Draught at the stern.", 0.1, 30, r"(draught|draft|t)(aft|a)|aft(draught|draft)"),
    Channel("trim_m", "Draught aft less draught fore.", -15, 15),
    Channel("stw_kn", "Speed through water.", 0, 60, r"(ships?|log|water)?speed(through(the)?water)?|v|vs"),
    Channel("shaft_power_kw", "Shaft power.", 0, 120_000, r"(total)?(shaft|delivered|brake|me|engine)?power|p[dsb]?",
            parts="sum"),
)
# fmt: on
CURVES = Layout(
    _OF_CURVES,
    needs=(("stw_kn",), ("shaft_power_kw",), ("draught_m", "draught_fore_m")),
    essential=tuple(channel.name for channel in _OF_CURVES),
    section="vessels.curve_file",
)
