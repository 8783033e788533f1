import pytest

from hullwise.identity import Register
from hullwise.settings import Vessel

REGISTER = Register(
    [
        Vessel(mmsi=219000734, name="Ane Læsø", imo=9107370, former_mmsi=[220000001]),
        Vessel(mmsi=710000001, name="M/T São João II"),
        Vessel(mmsi=2190047, name="Twin"),
        Vessel(mmsi=219000002, name="TWIN"),
    ]
)


@pytest.mark.parametrize(
    ("text", "ship"),
    [
        ("220000001", 219000734),
        ("IMO 9107370", 219000734),
        ("9,107,370.00", 219000734),
        ("ANE LAESOE", 219000734),
        ("mv ane_laeso", 219000734),
        ("SAO JOAO II", 710000001),
        ("Sao Joao I", None),
        ("twin", None),
        ("2190047", 2190047),
        ("219026000 Hammershus", 219026000),
        ("9812107", None),
        ("", None),
    ],
)
def test_a_folder_names_a_ship(text, ship):
    assert REGISTER.named_by(text) == ship


def test_a_name_yields_to_a_number_of_another_hull():
    assert REGISTER.find(imo=9812107, name="Ane Læsø") is None
    assert REGISTER.find(mmsi=219026000, name="Ane Læsø") is None
    assert REGISTER.find(mmsi=219026000, imo=9107370) == 219000734
    assert REGISTER.find(imo=9812107, name="Sao Joao II") == 710000001
