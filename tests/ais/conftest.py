import itertools

import pytest

from hullwise.ais.ingest import read_file
from tests.ais.made import kept_rows


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read bytes as an AIS file. Returns its counts and the rows that were kept."""
    root, numbers = tmp_path_factory.mktemp("read"), itertools.count()

    def read(content, name="input.csv", every_row=False, **options):
        (out := root / str(next(numbers)) / "out").mkdir(parents=True)
        (path := out.with_name(name)).write_bytes(content)
        return read_file(path, out, **options), kept_rows(out, every_row)

    return read


@pytest.fixture(scope="session")
def samples(shared):
    return {path.name.removesuffix(".csv"): path.read_bytes() for path in (shared / "samples" / "ais").glob("*.csv")}


@pytest.fixture(scope="session")
def crossing(samples):
    return samples["dma26_2022-10-15_ane_laesoe"]
