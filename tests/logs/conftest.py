import pandas as pd
import pytest

from assets import imports
from hullwise.logs.tables import EVENT_FILES, FILED_EVENTS, LOG_FILES, SHIP_LOG
from resources.home import Home
from resources.inbox.intake import Intake

FLEET = """first_month = "2021-01"
[[vessels]]
mmsi = 999000001
name = "Alpha"
imo = 9074729
[[vessels]]
mmsi = 999000002
name = "Bravô"
former_mmsi = [888000002]
"""


class Office:
    """A home whose inbox is read through the assets, without Dagster."""

    def __init__(self, root):
        self.home, self.said = Home(root), []
        self.home.settings_file.write_text(FLEET)

    def put(self, name, content):
        (path := self.home.inbox / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return self

    def add_settings(self, text):
        self.home.settings_file.write_text(self.home.settings_file.read_text() + text + "\n")

    def files(self):
        tables = ((LOG_FILES, imports.log_files), (EVENT_FILES, imports.event_files))
        found = []
        for table, asset in tables:
            found.append(
                table.conform(asset(self.home, self.home.fleet().restricted_to(asset.settings), self.said.append))
            )
        files = pd.concat(found).fillna({"message": ""})
        return files.set_index(files["file"].str.rpartition("/")[2])

    def log(self):
        self.files()
        months = sorted({month for entry in Intake(self.home, "logs").entries() for month in entry.months})
        rows = pd.concat(
            [SHIP_LOG.conform(imports.ship_log(self.home, month)) for month in months] or [SHIP_LOG.empty()]
        )
        return rows.sort_values(["mmsi", "time"], ignore_index=True)

    def events(self):
        self.files()
        return FILED_EVENTS.conform(imports.filed_events(self.home))


@pytest.fixture
def office(tmp_path):
    return Office(tmp_path)
