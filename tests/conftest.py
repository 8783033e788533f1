from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real sample files and published values, which lies beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the sample data in ../shared is absent")
    return SHARED
