import pytest

from hullwise.speed.study import train
from tests.speed.made import LIGHT, made_hours


@pytest.fixture(scope="session")
def study():
    return train(made_hours(), LIGHT)
