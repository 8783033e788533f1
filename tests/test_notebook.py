from pathlib import Path

import nbformat
from nbclient import NotebookClient


def test_the_worked_notebook_runs_to_a_verdict(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    notebook = nbformat.read(Path(__file__).parents[1] / "examples" / "noon-reports.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600).execute()
    assert "Clean this simulated ship now" in notebook.cells[-1].outputs[-1].data["text/markdown"]
    assert list(tmp_path.glob("*/report.html"))
