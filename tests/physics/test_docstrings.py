import doctest
import inspect

import pytest

from hullwise.physics import b_series, cii, engines, holtrop, hotel_loads, hull, propulsion, water, waves, wind

FORMULAS = [
    formula
    for module in (b_series, cii, engines, holtrop, hotel_loads, propulsion, water, waves, wind)
    for name, formula in inspect.getmembers(module, inspect.isfunction)
    if formula.__module__ == module.__name__ and not name.startswith("_") and not name.endswith("_kn")
] + [hull.Hull, b_series.Propeller]


@pytest.mark.parametrize("formula", FORMULAS, ids=lambda formula: formula.__name__)
def test_a_formula_names_its_arguments_and_source_and_its_example_holds(formula):
    parameters, references, _ = formula.__doc__.partition("References")
    assert references
    assert [name for name in inspect.signature(formula).parameters if name not in parameters] == []
    scope = dict(vars(inspect.getmodule(formula)))
    example = doctest.DocTestParser().get_doctest(formula.__doc__, scope, formula.__name__, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


def test_forces_answer_to_both_names():
    new = propulsion.kristensen_efficiency(thrust_kilonewton=900, advance_speed_ms=5, diameter_m=6)
    assert new == propulsion.kristensen_efficiency(thrust_kn=900, advance_speed_ms=5, diameter_m=6)
    assert waves.stawave1_resistance_kn(2, 0, 24, 40) == waves.stawave1_resistance_kilonewton(2, 0, 24, 40)
    with pytest.raises(TypeError, match="both"):
        propulsion.kristensen_efficiency(thrust_kn=1, thrust_kilonewton=2, advance_speed_ms=5, diameter_m=6)
