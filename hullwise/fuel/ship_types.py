"""What is usual for each kind of ship, for the particulars that nobody states.

Lengths, midship coefficients, screws and propeller sizes follow the US EPA's ship power model, and the lengths of
entrance and run Kim et al. (2022). The rest are Hullwise's own rules of thumb.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple


class Outline(NamedTuple):
    """The topsides as a hull and one deckhouse: heights as shares of the beam, the rest as `two_box_topsides`."""

    freeboard: float
    bridge: float
    house_length: float
    house_width: float
    house_forward: float


@dataclass(frozen=True)
class Usual:
    """A kind of ship. `plan` below is the length between perpendiculars times the beam, in m²."""

    speed_kn: tuple[float, float]  # a x length^b
    block: float
    length_over_beam: float
    beam_over_draught: float
    lightweight: float  # tonnes = this x plan^1.18
    tonnage: float  # gross tonnage = this x plan^1.5
    outline: Outline
    blendermann: str
    length_m: float = 120  # shorter ships are beamier
    deepest_m: float = 23  # ports and canals bound the draught of the largest ships
    fastest_kn: float = 23
    midship: float = 0.98
    pp_over_overall: float = 0.95
    waterline_over_pp: float = 1.01
    propellers: int = 1
    diameter_m: tuple[float, float] = (0.713, -0.08)  # a x design draught + b
    entrance: tuple[float, float] = (1.049, 1.061)  # share of the length = a - b x block coefficient
    run: tuple[float, float] | None = None  # the same; Holtrop's where there is none
    bulb: bool = True
    thrusters: int = 1
    controllable_pitch: bool = False
    sails_in_ballast: bool = False  # so the draughts that it reports may all be light
    two_stroke_from_kw: float = float("inf")
    towing_kw_m2: float = 0.0  # installed power over length², where towing and not speed sizes the engines


_AFT_HOUSE = Outline(0.19, 0.8, 0.12, 0.8, -0.38)
_FERRY_HOUSE = Outline(0.33, 1.0, 0.6, 1.0, 0.05)

_CARGO = Usual(
    speed_kn=(2.0, 0.395),
    block=0.74,
    length_over_beam=6.3,
    beam_over_draught=2.5,
    lightweight=0.35,
    tonnage=0.075,
    outline=Outline(0.25, 1.05, 0.13, 0.85, -0.38),
    blendermann="cargo",
    waterline_over_pp=1.02,
    diameter_m=(0.395, 1.3),
    run=(0.6952, 0.6722),
    sails_in_ballast=True,
    two_stroke_from_kw=4_500,
)
_TANKER = replace(
    _CARGO,
    speed_kn=(5.4, 0.185),
    block=0.80,
    length_over_beam=5.8,
    beam_over_draught=2.75,
    lightweight=0.38,
    tonnage=0.065,
    outline=_AFT_HOUSE,
    blendermann="tanker",
    midship=0.995,
    entrance=(0.8158, 0.7833),
    run=(0.7821, 0.6875),
    thrusters=0,
    two_stroke_from_kw=3_500,
)
_BULKER = replace(_TANKER, block=0.82, beam_over_draught=2.6, entrance=(0.5814, 0.4904), run=(1.081, 1.04))
_GAS = replace(_TANKER, speed_kn=(5.7, 0.2), block=0.73, beam_over_draught=2.9, lightweight=0.45, midship=0.98)
_CONTAINER = Usual(
    speed_kn=(4.9, 0.27),
    block=0.65,
    length_over_beam=6.6,
    beam_over_draught=2.9,
    lightweight=0.42,
    tonnage=0.06,
    outline=Outline(0.25, 0.95, 0.7, 1.0, -0.03),
    blendermann="container",
    deepest_m=15.5,
    diameter_m=(0.623, -0.16),
    entrance=(0.787, 0.7414),
    sails_in_ballast=True,
    two_stroke_from_kw=10_000,
)
_FERRY = Usual(
    speed_kn=(1.6, 0.5),
    block=0.60,
    length_over_beam=5.5,
    beam_over_draught=4.4,
    lightweight=0.55,
    tonnage=0.09,
    outline=_FERRY_HOUSE,
    blendermann="ferry",
    midship=0.95,
    pp_over_overall=0.90,
    waterline_over_pp=1.035,
    propellers=2,
    entrance=(0.7583, 0.655),
    thrusters=2,
    controllable_pitch=True,
)
_RO_RO = replace(_FERRY, speed_kn=(1.45, 0.5), block=0.62, length_over_beam=6.8, beam_over_draught=3.8)
_WORKBOAT = Usual(
    speed_kn=(3.8, 0.3),
    block=0.52,
    length_over_beam=3.6,
    beam_over_draught=3.0,
    lightweight=0.4,
    tonnage=0.075,
    outline=Outline(0.22, 0.95, 0.3, 0.65, 0.12),
    blendermann="fishing",
    length_m=30,
    diameter_m=(0.55, 0.1),
    midship=0.88,
    pp_over_overall=0.90,
    waterline_over_pp=1.035,
    entrance=(0.7583, 0.655),
    bulb=False,
    thrusters=0,
)
_LAUNCH = replace(_WORKBOAT, block=0.45, midship=0.76, beam_over_draught=3.8, lightweight=0.22, tonnage=0.06)

USUAL = {
    "bulk-carrier": _BULKER,
    "combination-carrier": _BULKER,
    "tanker": _TANKER,
    "chemical-tanker": replace(_TANKER, block=0.77, lightweight=0.42, thrusters=1),
    "gas-carrier": _GAS,
    "lng-carrier": replace(_GAS, speed_kn=(6.3, 0.2), beam_over_draught=3.9, tonnage=0.075, sails_in_ballast=False),
    "container": _CONTAINER,
    "general-cargo": _CARGO,
    "reefer": replace(_CARGO, speed_kn=(1.65, 0.5), block=0.60, lightweight=0.42, diameter_m=_CONTAINER.diameter_m),
    "ro-ro": replace(_RO_RO, lightweight=0.47, tonnage=0.08, pp_over_overall=0.92),
    "vehicle-carrier": replace(
        _RO_RO,
        beam_over_draught=3.4,
        tonnage=0.12,
        outline=Outline(0.75, 0.95, 0.2, 1.0, 0.25),
        blendermann="car-carrier",
        pp_over_overall=0.95,
        waterline_over_pp=1.01,
        propellers=1,
        thrusters=1,
        controllable_pitch=False,
        two_stroke_from_kw=8_000,
    ),
    "ro-pax": _FERRY,
    "cruise": replace(
        _FERRY,
        speed_kn=(3.0, 0.35),
        block=0.66,
        length_over_beam=7.8,
        lightweight=0.8,
        tonnage=0.115,
        outline=Outline(0.4, 1.25, 0.8, 1.0, 0.0),
        blendermann="passenger-liner",
        controllable_pitch=False,
    ),
    "passenger": replace(_LAUNCH, speed_kn=(2.1, 0.5), outline=_FERRY_HOUSE, blendermann="ferry", propellers=2),
    "high-speed-craft": replace(
        _LAUNCH,
        speed_kn=(9.0, 0.3),
        fastest_kn=40,
        block=0.40,
        midship=0.62,
        beam_over_draught=6.0,
        lightweight=0.13,
        tonnage=0.045,
        outline=Outline(0.2, 0.6, 0.7, 0.9, 0.0),
        blendermann="ferry",
        propellers=2,
    ),
    "fishing": replace(
        _WORKBOAT, speed_kn=(3.4, 0.35), block=0.50, midship=0.85, beam_over_draught=2.4, towing_kw_m2=0.8
    ),
    "tug": replace(
        _WORKBOAT,
        speed_kn=(4.4, 0.3),
        length_over_beam=2.8,
        beam_over_draught=2.5,
        midship=0.92,
        propellers=2,
        towing_kw_m2=3.5,
    ),
    "offshore": replace(
        _WORKBOAT,
        speed_kn=(3.6, 0.3),
        block=0.68,
        midship=0.97,
        length_over_beam=4.4,
        outline=Outline(0.15, 1.1, 0.25, 0.9, 0.3),
        propellers=2,
        thrusters=2,
        controllable_pitch=True,
    ),
    "service": _WORKBOAT,
    "yacht": replace(_LAUNCH, speed_kn=(2.2, 0.5), block=0.40, midship=0.70),
    "other": replace(_WORKBOAT, block=0.60, midship=0.95, length_over_beam=4.5),
}
