"""A change of code makes stale what uses it, and nothing else."""

import pytest

from assets.catalogue import recipes
from resources import code


def forget():
    code.code_digest.cache_clear()


@pytest.mark.parametrize(
    ("file", "stale", "fresh"),
    [
        ("hullwise/speed/folds.py", "speed_models", "fuel_hourly"),
        ("hullwise/physics/holtrop.py", "fuel_hourly", "fused_hourly"),
        ("hullwise/report/templates/page.css", "vessel_reports", "speed_models"),
        ("sql/", "ais_hourly", "speed_models"),
    ],
)
def test_an_edit_reaches_the_assets_that_use_the_file(monkeypatch, request, file, stale, fresh):
    def digests():
        forget()
        return [code.code_digest(recipes()[name].function.__module__) for name in (stale, fresh)]

    request.addfinalizer(forget)
    before, content = digests(), code._content
    edited = str(code._ROOT / file)
    monkeypatch.setattr(code, "_content", lambda path: content(path) + b"\n" * str(path).startswith(edited))
    assert [now != then for now, then in zip(digests(), before, strict=True)] == [True, False]


def test_every_list_of_files_and_every_download_says_so():
    for name, recipe in recipes().items():
        assert recipe.lists_files == ({"file", "status", "message"} <= {*recipe.table.names}), name
        assert recipe.is_download == ("is_final" in recipe.table.names), name
