import pandas as pd
import pytest

from hullwise.ais.tables import AIS_HOURLY, AIS_POSITIONS
from hullwise.months import Month
from resources.home import Home
from resources.store import Store
from resources.warehouse import Warehouse
from tests.homes import sql, warehouse_held

JANUARY, FEBRUARY = Month(2021, 1), Month(2021, 2)


def hours(*times, speed=10.0):
    return pd.DataFrame({"sog_kn": speed, "time": pd.to_datetime(list(times)), "mmsi": 219000001})


def write(home, month, rows, table=AIS_HOURLY, run="first"):
    return Store(home).write(table, month, rows, run, "1", "fingerprint")


@pytest.fixture
def filled(bare):
    write(bare, JANUARY, hours("2021-01-05", "2021-01-06"))
    write(bare, FEBRUARY, hours("2021-02-05"))
    write(bare, JANUARY, hours("2021-01-05"), AIS_POSITIONS)
    assert Warehouse(bare).catch_up() == []
    return bare


def test_a_rewrite_replaces_exactly_its_month_by_column_name(filled):
    write(filled, JANUARY, hours("2021-01-07", speed=5.0), run="second")
    Warehouse(filled).catch_up()
    assert sql(filled.root, "SELECT month(time), sog_kn, lat FROM ais_hourly ORDER BY 1") == [
        (1, 5, None),
        (2, 10, None),
    ]
    made = sql(filled.root, "SELECT run_id, rows, code_version FROM lineage WHERE asset = 'ais_hourly' ORDER BY month")
    assert made == [("second", 1, "1"), ("first", 1, "1")]


def test_rows_outside_the_month_are_refused_and_the_old_ones_stay(filled):
    with pytest.raises(ValueError, match="outside 2021-01"):
        write(filled, JANUARY, hours("2021-02-01"))
    assert len(Store(filled).read(AIS_HOURLY, [JANUARY])) == 2


def test_digests_follow_the_rows_but_not_their_order(bare):
    first = write(bare, JANUARY, hours("2021-01-01", "2021-01-15"))
    assert write(bare, JANUARY, hours("2021-01-15", "2021-01-01")).digest == first.digest
    longer = write(bare, JANUARY, hours("2021-01-01", "2021-01-15", "2021-01-16"))
    assert longer.digest != first.digest
    assert (longer.head_digest, longer.tail_digest) == (first.head_digest, None)


def test_a_cut_file_has_no_record(filled):
    path = Store(filled).path(AIS_HOURLY, JANUARY)
    path.write_bytes(path.read_bytes()[:100])
    assert list(Store(filled).records(AIS_HOURLY)) == [FEBRUARY]


@pytest.mark.parametrize("read_only", [True, False])
def test_a_held_warehouse_warns_answers_from_the_store_and_catches_up(filled, read_only):
    with warehouse_held(filled.root, read_only):
        write(filled, FEBRUARY, hours("2021-02-05", "2021-02-06"))
        assert "open in another program" in Warehouse(filled).catch_up()[0]
        assert Warehouse(filled).query("SELECT count(*) AS n FROM ais_hourly")["n"][0] == 4
    assert Warehouse(filled).catch_up() == []
    assert sql(filled.root, "SELECT count(*) FROM ais_hourly") == [(4,)]


def test_own_tables_stay_and_ours_are_restored(filled):
    import duckdb

    with duckdb.connect(str(filled.warehouse_file)) as connection:
        connection.execute("CREATE TABLE notes AS SELECT 7 AS n; DELETE FROM ais_hourly; DROP VIEW ais_positions")
        connection.execute("DROP TABLE vessels; CREATE TABLE vessels AS SELECT 'mine' AS name")
    assert "table of yours named vessels" in Warehouse(filled).catch_up()[0]
    counts = "(SELECT count(*) FROM ais_hourly), (SELECT count(*) FROM ais_positions)"
    assert sql(filled.root, f"SELECT n, name, {counts} FROM notes, vessels") == [(7, "mine", 3, 1)]


def test_the_file_is_in_the_format_of_duckdb_1_2(filled):
    assert sql(filled.root, "SELECT tags['storage_version'] FROM duckdb_databases() WHERE NOT internal") == [
        ("v1.2.0+",)
    ]


def test_views_follow_a_home_to_an_odd_path(filled, tmp_path_factory):
    moved = filled.root.rename(tmp_path_factory.mktemp("elsewhere") / 'Søren\'s "fleet" [2021] a=b *é')
    Warehouse(Home.open(moved)).catch_up()
    assert sql(moved, "SELECT count(*) FROM ais_positions") == [(1,)]


def test_scratch_in_use_survives_a_sweep_and_abandoned_scratch_does_not(bare):
    with bare.scratch() as scratch:
        (abandoned := scratch.with_name("abandoned")).mkdir()
        bare.sweep_scratch()
        assert (scratch.exists(), abandoned.exists()) == (True, False)
