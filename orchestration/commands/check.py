"""`hullwise check`: settings, credentials and inbox, without running anything."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from assets.building import build
from assets.catalogue import recipes
from assets.checks import file_lines
from resources.downloads import cmems, era5
from resources.home import INBOX_FOLDERS, Home
from resources.inbox.arrivals import looks_cut
from resources.inbox.mappings import guessed_mappings
from resources.store import Store

Finding = tuple[str, str]

# The smallest files are read in full, up to this much in all; a check should take seconds.
_TRIAL_BYTES = 100_000_000
_MAIN_COLUMNS = ("sog_kn|stw_kn", "shaft_power_kw", "draught|displacement_t", "wind_speed_ms")


def run(path: Path) -> int:
    home = Home.open(path)
    findings = [*_settings(home), *_credentials(home), *_inbox(home)]
    for verdict, text in findings:
        print(f"{verdict:<9}{text}")
    problems = sum(verdict == "PROBLEM" for verdict, _ in findings)
    print(f"\n{problems} to put right before running." if problems else "\nReady for `hullwise run`.")
    return 1 if problems else 0


def _settings(home: Home) -> Iterator[Finding]:
    fleet = home.fleet()
    ships = f"{len(fleet.vessels)} listed" if fleet.vessels else "none listed, so every ship is taken"
    yield "ok", f"fleet.toml: months from {fleet.first_month}; ships: {ships}"


def _credentials(home: Home) -> Iterator[Finding]:
    fleet = home.fleet()
    if fleet.ais.download:
        yield "ok", "Danish AIS: downloads are on, and need no account"
    for name, service, settings in (("ERA5", era5, fleet.era5), ("Copernicus Marine", cmems, fleet.cmems)):
        if settings.download:
            problem = service.credential_problem(settings)
            yield ("PROBLEM", problem) if problem else ("ok", f"{name}: credentials found; they were not tried online")


@dataclass(frozen=True)
class _TrialHome(Home):
    """A home whose store is a temporary folder, so that the real readers can be tried without a trace."""

    trial_store: Path = Path()

    @property
    def store_dir(self) -> Path:
        return self.trial_store


def _inbox(home: Home) -> Iterator[Finding]:
    yield from (("PROBLEM", message) for message in home.misplaced_files())
    files = home.files(*(f"inbox/{folder}" for folder in INBOX_FOLDERS))
    if not files:
        yield "note", "the inbox is empty"
    untried, budget = [*map(home.relative, home.files("downloads"))], _TRIAL_BYTES
    for path in sorted(files, key=lambda path: path.stat().st_size):
        if (budget := budget - path.stat().st_size) < 0:
            untried.append(home.relative(path))
            yield _glance(home, path)
    with tempfile.TemporaryDirectory() as folder:
        store = Store(_TrialHome(home.root, frozenset(untried), Path(folder)))
        unclear: list[str] = []
        for recipe in (recipe for recipe in recipes().values() if recipe.lists_files):
            list(build(recipe, store, [None], "check", say=lambda _line: None))
            yield from ((status.replace("refused", "PROBLEM"), line) for status, line in file_lines(recipe, store))
            unclear += _unclear_files(store.read(recipe.table))
    yield from (("guess", text) for text in guessed_mappings(home, unclear))


def _unclear_files(files: pd.DataFrame) -> list[str]:
    """Those that were refused, or that have unused headers while they lack something that matters."""
    files = files.reindex(columns=["file", "status", "columns_used", "columns_unused"])
    used = files["columns_used"].astype("str")
    is_whole = pd.concat([used.str.contains(names) for names in _MAIN_COLUMNS], axis=1).all(axis=1)
    return list(files["file"][(files["status"] == "refused") | (files["columns_unused"].notna() & ~is_whole)])


def _glance(home: Home, path: Path) -> Finding:
    """What can be said of a file without reading it through."""
    if looks_cut(path):
        return "PROBLEM", f"{home.relative(path)} looks cut short. Copy or download it again."
    return "note", f"{home.relative(path)}: {path.stat().st_size / 1e6:,.0f} MB, left for the run to read"
