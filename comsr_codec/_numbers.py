"""Options that are numbers, as Python's own types. NumPy's overflow, and the kernels refuse them."""

from typing import Any

from ._errors import OptionError


def whole_number(value: Any, name: str) -> int:
    if hasattr(value, "__index__") or (hasattr(value, "is_integer") and value.is_integer()):
        return int(value)
    raise OptionError(f"{name} must be a whole number, not {value!r}")


def share(value: Any, name: str) -> float:
    """Return the number as it is written: float32's 0.07 would widen to a little more than 0.07."""
    if not hasattr(value, "__float__"):
        raise OptionError(f"{name} must be a number, not {value!r}")
    return float(str(value)) if getattr(getattr(value, "dtype", None), "kind", "") == "f" else float(value)
