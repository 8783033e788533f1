"""What the tables' codes are called on a page."""

from hullwise.words import named

METHODS = {
    "hybrid": "Hullwise model",
    "iso19030": "ISO 19030",
    "deep_elm": "Deep twin",
    "shallow_elm": "Shallow twin",
    "apparent": "Apparent, from AIS",
}
method = named(METHODS)
event = named(
    {
        "dry-dock": "Dry-docking",
        "hull-cleaning": "Hull cleaning",
        "propeller-cleaning": "Propeller cleaning",
        "unlisted-recovery": "Unlisted recovery",
        "unlisted-loss": "Unlisted loss",
        "detected": "Unlisted recovery",
        "sudden-loss": "Sudden loss",
        "first-data": "Start of the data",
    }
)
basis = named({"measured": "Measured", "lower_bound": "Change measured", "prior": "Guess from real fleets"})
evidence = named({"log": "On-board log", "ais": "AIS alone", "growth_model": "Not measured"})
plain = named({})
