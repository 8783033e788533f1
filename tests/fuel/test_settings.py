import pytest
from pydantic import ValidationError

from hullwise.fuel.settings import CalibrationSettings, Particulars


@pytest.mark.parametrize(
    ("spelling", "kind"),
    [
        ("RoPax", "ro-pax"),
        ("Car ferry", "ro-pax"),
        ("Container ship", "container"),
        ("bulker", "bulk-carrier"),
        ("Fishing boat", "fishing"),
        ("TUGBOAT", "tug"),
        ("product_tanker", "tanker"),
    ],
)
def test_ordinary_spellings_of_the_type(spelling, kind):
    assert Particulars(type=spelling).type == kind


def test_spellings_of_fuel_and_engine_and_one_load_for_all_modes():
    ship = Particulars(fuel="MGO", engine_type="Two stroke", aux_power_kw=300)
    assert (ship.fuel, ship.engine_type) == ("mdo", "slow-speed")
    assert (ship.aux_power_kw.berth, ship.aux_power_kw.sea) == (300, 300)


@pytest.mark.parametrize(
    ("stated", "named"),
    [
        ({"type": "tankre"}, "did you mean 'tanker'"),
        ({"installed_power_kw": 9_760_000}, "installed_power_kw"),
        ({"length_overall_m": 12, "installed_power_kw": 90_000}, "give kilowatts"),
        ({"length_overall_m": 158, "installed_power_kw": 9.76}, "give kilowatts"),
        ({"length_overall_m": 140, "length_waterline_m": 145}, "cannot exceed length_overall_m"),
        ({"length_overall_m": 480, "length_pp_m": 140}, "metres"),
        ({"length_overall_m": 24.5, "beam_m": 58}, "beam_m"),
        ({"beam_m": 6, "design_draught_m": 24}, "swapped"),
        ({"deadweight_t": 9000, "displacement_t": 8000}, "cannot exceed displacement_t"),
        ({"length_pp_m": 100, "beam_m": 16, "design_draught_m": 6, "deadweight_t": 60_000}, "can float"),
        (
            {"length_pp_m": 100, "beam_m": 16, "design_draught_m": 6, "displacement_t": 5000, "block_coefficient": 0.8},
            "keep one",
        ),
    ],
)
def test_implausible_and_contradictory_particulars_are_named(stated, named):
    with pytest.raises(ValidationError, match=named):
        Particulars(**stated)


@pytest.mark.parametrize(
    ("periods", "named"),
    [
        ([("2024-02-01", "2024-01-01", "all")], "before its start"),
        ([("2024-01-01", "2024-02-01", "all"), ("2024-02-01", "2024-03-01", "all")], "hold 2024-02-01"),
        ([("2024-01-01", "2024-01-31", "all"), ("2024-02-01", "2024-03-01", "at-sea")], "same `covers`"),
    ],
)
def test_reported_periods_must_make_sense_together(periods, named):
    entries = [{"start": start, "end": end, "covers": covers, "fuel_t": 10} for start, end, covers in periods]
    with pytest.raises(ValidationError, match=named):
        CalibrationSettings(reported_fuel=entries)
