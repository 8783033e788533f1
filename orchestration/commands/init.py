"""`hullwise init`."""

import shlex
from pathlib import Path

from hullwise.errors import HullwiseError
from hullwise.months import Month
from resources.home import INBOX_FOLDERS, Home

_TEMPLATE = """\
# The settings of a Hullwise home. Only first_month is required; docs/settings.md lists all the others.
# To use a setting, remove the "# " before it and before its [heading].

# Data from before this month is ignored.
first_month = "{first_month}"

# Your ships, one [[vessels]] block each. With none listed, every ship in the AIS files is taken.
# Only the MMSI is required. What you leave out comes from AIS or is estimated, and is marked so.
# [[vessels]]
# mmsi = 219000734
# name = "My ship"
# type = "ro-pax"
# length_overall_m = 54
# beam_m = 15
# design_draught_m = 2.9
# design_speed_kn = 13
# installed_power_kw = 1700
# fuel = "mdo"
# events = [
#   {{ date = {year}-03-15, kind = "dry-dock" }},
#   {{ date = {year}-10-01, kind = "hull-cleaning" }},
# ]

# Every source reads the inbox. Downloads are off until you switch them on.
# Danish AIS needs no account, but is 14 to 25 GB for each month from first_month on.
# [ais]
# download = true
# keep_downloads = false

# Wind, waves and sea temperature, and currents. Each needs a free account: see docs/downloads.md.
# [era5]
# download = true
# [cmems]
# download = true

# [prices]
# currency = "EUR"
# fuel_per_t = 650
# carbon_per_t = 70
"""


def run(path: Path) -> int:
    home = Home(path.expanduser())
    if home.settings_file.exists() or home.root.is_file():
        raise HullwiseError(f"{home.root} is a home or a file already, and is left as it is. Name another folder.")
    for folder in INBOX_FOLDERS:
        (home.inbox / folder).mkdir(parents=True, exist_ok=True)
    first_month = Month(Month.current().year - 1, 1)
    home.settings_file.write_text(_TEMPLATE.format(first_month=first_month, year=first_month.year), encoding="utf-8")
    name = shlex.quote(str(path))
    print(
        f"Made a home in {path}. Next:\n"
        f"  1. In {home.settings_file}, list your ships and set first_month (now {first_month}).\n"
        f"  2. Put files in {home.inbox}: ais/, weather/, logs/<mmsi>/ or hourly/<mmsi>/. Or switch on downloads.\n"
        "     Reports of a whole fleet go directly in logs/, and lists of dockings and cleanings in events/.\n"
        "     The EU's MRV workbooks go in mrv/.\n"
        f"  3. hullwise check {name}\n"
        f"  4. hullwise run {name}"
    )
    return 0
