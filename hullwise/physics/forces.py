"""Forces end in `_kilonewton`. Release 0.1 ended them in `_kn`, like speeds in knots, and those names still work."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def takes_kilonewtons(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Let a released argument such as `thrust_kn` be given as `thrust_kilonewton` too."""

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> _Result:
        released = {name.replace("_kilonewton", "_kn"): value for name, value in keywords.items()}
        if len(released) < len(keywords):
            raise TypeError(f"{function.__name__} was given one force under both of its names")
        return function(*arguments, **released)

    return call
