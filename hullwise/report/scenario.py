"""The page for a boat that is described by hand."""

from pathlib import Path
from typing import Any

from hullwise.lifetime.scenario import ScenarioResult
from hullwise.report._answer import LABELS
from hullwise.report._blocks import Chart, Page, Section, Text
from hullwise.report._charts import to_plotly
from hullwise.report._page import write_page
from hullwise.report._sections import assumptions, strategies
from hullwise.schema import records


class ScenarioComparison(ScenarioResult):
    """A scenario's result that a notebook can show."""

    def plot(self) -> Any:
        """Each strategy's cost of fouling and hull work, as a Plotly figure."""
        blocks = strategies.comparison(records(self.strategies), self.curves, []).blocks
        return to_plotly(next(block for block in blocks if isinstance(block, Chart)).figure)

    def _repr_markdown_(self) -> str:
        return "\n\n".join([f"**{self.name}**", *self.summary, "\n".join(f"- {note}" for note in self.notes)])


def write_scenario_report(result: ScenarioResult, path: Path | str) -> None:
    """Write the comparison of strategies as one self-contained HTML page."""
    notes = [Text(note, "small") for note in result.notes]
    used = records(result.assumptions)
    sections = [
        strategies.comparison(records(result.strategies), result.curves, used),
        Section("assumptions", "Assumptions", [*notes, assumptions.price_table(used)]),
    ]
    page = Page(
        "scenario",
        result.name,
        "A forecast from a description of the boat and the growth model alone. Nothing here was measured.",
        "scenario",
        dict(zip(LABELS, result.summary, strict=True)),
        sections,
        credits=[assumptions.GROWTH_CREDIT],
        simulated=result.name.lower().startswith("simulated"),
    )
    write_page(page, Path(path))
