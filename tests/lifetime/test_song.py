import json

import pytest

from hullwise.lifetime.song import song_comparison

STRATEGIES = ("none", "5y", "3y", "2y", "1y", "grooming")
PUBLISHED_MAXIMA_PCT = {
    ("8m", "mediterranean"): (53, 53, 53, 24, 19, 0.3),
    ("8m", "black"): (45, 45, 45, 24, 18, 0.3),
    ("8m", "marmara"): (47, 47, 47, 24, 16, 0.3),
    ("20m", "mediterranean"): (48, 48, 23, 23, 11, 0.7),
    ("20m", "black"): (41, 41, 23, 23, 8, 0.7),
    ("20m", "marmara"): (43, 43, 23, 23, 9, 0.7),
}
# Thousands of litres, pounds and tonnes of CO2 over 20 years.
PUBLISHED_TOTALS = {
    ("8m", "mediterranean", "none"): (343, 215_839, 1164),
    ("8m", "black", "none"): (329, 205_451, 1108),
    ("8m", "aegean", "none"): (344, 215_548, 1162),
    ("8m", "marmara", "none"): (331, 207_986, 1121),
    ("8m", "mediterranean", "grooming"): (233, 145_767, 786),
    ("8m", "black", "grooming"): (232, 145_767, 786),
    ("8m", "aegean", "grooming"): (230, 145_767, 786),
    ("8m", "marmara", "grooming"): (233, 145_767, 786),
    ("20m", "mediterranean", "none"): (2406, 1_514_469, 8166),
    ("20m", "black", "none"): (2308, 1_452_891, 7834),
    ("20m", "aegean", "none"): (2403, 1_512_850, 8157),
    ("20m", "marmara", "none"): (2332, 1_468_005, 7915),
    ("20m", "mediterranean", "grooming"): (1714, 1_071_527, 5777),
    ("20m", "black", "grooming"): (1708, 1_071_527, 5777),
    ("20m", "aegean", "grooming"): (1702, 1_071_527, 5777),
    ("20m", "marmara", "grooming"): (1719, 1_071_527, 5777),
}


@pytest.fixture(scope="module")
def cases():
    return song_comparison().set_index(["boat", "sea", "strategy"])


def test_all_but_two_published_maxima_come_back(cases):
    misses = {
        (*case, strategy)
        for case, maxima in PUBLISHED_MAXIMA_PCT.items()
        for strategy, published in zip(STRATEGIES, maxima, strict=True)
        if abs(cases.loc[(*case, strategy), "max_power_increase_pct"] - published) > 0.6
    }
    assert len(cases) == 48
    assert misses == {("8m", "marmara", "1y"), ("20m", "black", "1y")}


@pytest.mark.parametrize("case", PUBLISHED_TOTALS)
def test_published_totals_come_back(cases, case):
    thousand_litres, pounds, co2_t = PUBLISHED_TOTALS[case]
    assert cases.loc[case, "fuel_l"] == pytest.approx(1000 * thousand_litres, rel=0.008)
    assert cases.loc[case, ["fuel_cost", "co2_t"]].tolist() == pytest.approx([pounds, co2_t], rel=0.003)


def test_maxima_agree_with_an_independent_calculation(cases, shared):
    boats = json.loads((shared / "reference/reference_values.json").read_text())["song"]["boats"]
    for (boat, sea, strategy), maximum in cases["max_power_increase_pct"].items():
        other = boats[boat]["seas"]["Med" if sea == "mediterranean" else sea.title()]["max_dPE_percent"][strategy]
        # That calculation has no leap days.
        assert maximum == pytest.approx(other["computed"], abs=0.15)
