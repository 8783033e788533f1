"""Compiled loops are kept in files, which load without Numba."""

import subprocess
import sys

import numpy as np
import pytest

from hullwise.ais import _compiled
from tests.ais.made import northwards, text

pytestmark = pytest.mark.skipif(
    not _compiled.AVAILABLE or sys.platform != "linux", reason="Machine code is kept only on Linux, with Numba"
)


def weighted(values, weights_and_scale, out):
    weights, scale = weights_and_scale
    for row in range(len(values)):
        out[row] = scale * (values[row, 0] * weights[0] + values[row, 1] * weights[1])
    return len(values)


def allocating(size):
    return len(np.nonzero(np.arange(size) % 3)[0])


def kept(loop, folder, instead=None):
    from hullwise.ais._machine_code import MachineCode

    return MachineCode(loop, folder, instead)


def weigh(loop, values):
    out = np.zeros(len(values))
    assert loop(values, (np.array([1, 10], np.int32), 0.5), out) == len(values)
    return out.tolist()


def test_each_layout_of_an_array_gets_code_of_its_own(tmp_path):
    loop, values = kept(weighted, tmp_path), np.arange(4.0).reshape(2, 2)
    assert weigh(loop, values) == [5, 16]
    assert weigh(loop, values.T) == [10, 15.5]
    assert weigh(loop, values[:1]) == [5]
    assert len(list(tmp_path.iterdir())) == 2


def test_a_damaged_file_is_made_anew_and_a_sound_one_is_left(tmp_path):
    values = np.arange(4.0).reshape(2, 2)
    weigh(kept(weighted, tmp_path), values)
    (file,) = tmp_path.iterdir()
    file.write_bytes(damaged := file.read_bytes()[:200])
    assert weigh(kept(weighted, tmp_path), values) == [5, 16]
    assert file.read_bytes() != damaged
    written = file.stat().st_ino
    assert weigh(kept(weighted, tmp_path), values) == [5, 16]
    assert file.stat().st_ino == written


def test_a_loop_that_needs_numba_to_run_is_left_to_it(tmp_path):
    assert kept(allocating, tmp_path, instead=lambda loop: loop)(9) == 6
    assert not list(tmp_path.iterdir())


def test_a_second_process_scans_and_judges_without_numba(tmp_path):
    lines = northwards(9)
    lines[4] = lines[4].replace(",11.", ",13.")
    (tmp_path / "a.csv").write_bytes(text(lines))
    program = """
import sys, tempfile, pathlib
from hullwise.ais import _archives, ingest
_archives.LARGE_BYTES = 0
facts = ingest.read_file(pathlib.Path("a.csv"), pathlib.Path(tempfile.mkdtemp(dir=".")))
print(facts["rows_kept"], facts["rows_jump"], "llvmlite" in sys.modules, "numba" in sys.modules)
"""
    for _ in range(2):
        said = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert said.stdout.split() == ["8", "1", "True", "False"]


def test_a_package_that_cannot_be_written_to_goes_through_numba(monkeypatch):
    monkeypatch.setattr(_compiled.os, "access", lambda *_: False)
    loop = _compiled._compiled.__wrapped__(weighted)
    assert weigh(loop, np.arange(4.0).reshape(2, 2)) == [5, 16]
    assert loop.signatures
