"""How much speed and fuel a ship loses to hull fouling, how sure that is, and when cleaning pays."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hullwise.assessment import Assessment, assess
    from hullwise.ship import Ship

__all__ = ["Assessment", "Ship", "assess"]

# Loaded when first used, so that the command line starts at once.
_MODULES = {"Assessment": "assessment", "Ship": "ship", "assess": "assessment"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'hullwise' has no attribute {name!r}")
    return getattr(importlib.import_module(f"hullwise.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
