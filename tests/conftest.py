import os
from pathlib import Path

import pytest

# Two test workers fill the cores, and idle threads of BLAS would spin on them.
os.environ.setdefault("OMP_NUM_THREADS", "1")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real sample files and published values, which lies beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the sample data in ../shared is absent")
    return SHARED
