"""Settings of the fuel model."""

from hullwise.section import Section


class Particulars(Section):
    """What the owner states about a ship, directly under `[[vessels]]`."""


class FuelModelSettings(Section):
    """`[vessels.fuel_model]`: the choice of methods."""


class CalibrationSettings(Section):
    """`[vessels.calibration]`: reported fuel or a sea trial to scale the model to."""
