"""How much speed and fuel a ship loses to hull fouling, how sure that is, and when cleaning pays."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hullwise.assessment import Assessment, assess
    from hullwise.ship import Ship
    from hullwise.verbs import compare_strategies, estimate_fuel, estimate_power, read_log

__all__ = ["Assessment", "Ship", "assess", "compare_strategies", "estimate_fuel", "estimate_power", "read_log"]

# Loaded when first used, so that the command line starts at once.
_MODULES = {"Assessment": "assessment", "Ship": "ship", "assess": "assessment"}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'hullwise' has no attribute {name!r}")
    return getattr(importlib.import_module(f"hullwise.{_MODULES.get(name, 'verbs')}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
