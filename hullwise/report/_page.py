"""A page as one HTML file that needs nothing else."""

import importlib.metadata
import re
from functools import cache
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from hullwise.atomic import replacing
from hullwise.report._blocks import Page

_TEMPLATES = Path(__file__).with_name("templates")
_KIND = re.compile(rb'<meta name="generator" content="Hullwise report: (\w+ \w+)">')
_AMOUNT = re.compile(r"\b[A-Z]{3} −?\d[\d,.]{0,12}\d|(?<![\d#,.])\d[\d,.]{0,12} (?:%|t\b|kn\b)")


def render(page: Page, in_fleet: bool = False) -> str:
    """With `in_fleet`, a ship's page links to the fleet's."""
    template = _environment().get_template("page.html")
    return template.render(page=page, in_fleet=in_fleet, style=_text("page.css"), scripts=_scripts, text=_text)


def write_page(page: Page, path: Path) -> None:
    """Write under a hidden name and rename, so that a reader never sees half a page."""
    html = render(page, in_fleet=True)
    with replacing(path) as partial:
        partial.write_bytes(html.encode("utf-8", "replace"))


def page_kind(path: Path) -> str | None:
    """What Hullwise wrote there, such as `ship 219026000`; None for any other file."""
    try:
        with path.open("rb") as file:
            found = _KIND.search(file.read(400))
    except OSError:
        return None
    return found[1].decode() if found else None


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["tied"] = _tied
    return environment


def _tied(text: str) -> Markup:
    """The text escaped, with each number kept on one line with its currency or unit."""
    return Markup(_AMOUNT.sub(r'<span class="tied">\g<0></span>', str(escape(text))))


@cache
def _text(name: str) -> Markup:
    return Markup((_TEMPLATES / name).read_text(encoding="utf-8"))


@cache
def _scripts() -> tuple[Markup, Markup]:
    """Plotly's own bundle, read from the installed package without importing it, and the script that calls it."""
    bundle = importlib.metadata.distribution("plotly").locate_file("plotly/package_data/plotly.min.js")
    return Markup(Path(str(bundle)).read_text(encoding="utf-8")), _text("charts.js")
