import json

import pytest


@pytest.fixture(scope="session")
def reference(shared):
    """Published and independently computed check values."""
    return json.loads((shared / "reference" / "reference_values.json").read_text())
