"""Checks on arguments, shared by the mathematical packages so that every refusal is worded alike."""

import numbers as abstract
from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Numbers: TypeAlias = Any
"""A float when every argument was a scalar, otherwise an array of the arguments' broadcast shape."""

LOWEST_INTEREST = -0.2
"""Below this, discounted values grow so fast with age that differences of commutation columns lose their digits."""


def refuse(values: ArrayLike, bad: ArrayLike, name: str, allowed: str) -> None:
    """Raise a ValueError that names the first of `values` marked `bad`, and its position, if there is one."""
    if not np.any(bad):
        return
    array, marks = np.broadcast_arrays(values, bad)
    first = tuple(int(i) for i in np.argwhere(marks)[0])
    place = f" at position {first[0] if len(first) == 1 else first}" if first else ""
    others = f" (and {marks.sum() - 1:,} more)" if marks.sum() > 1 else ""
    raise ValueError(f"{name} is {array[first]:.12g}{place}{others}, but it must be {allowed}.")


def _numeric(value: ArrayLike, name: str) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths, but it must be a number or an array.") from None
    if array.dtype.kind == "O" and all(isinstance(item, abstract.Real) for item in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in "iuf":
        raise ValueError(f"{name} is {repr(value)[:60]}, but it must be a number or an array of numbers.")
    return array


def _bounds(low: float, high: float) -> str:
    if high == np.inf:
        return "" if low == -np.inf else f" of at least {low:g}"
    return f" of at most {high:g}" if low == -np.inf else f" from {low:g} to {high:g}"


def real(value: ArrayLike, name: str, low: float = -np.inf, high: float = np.inf, why: str = "") -> Floats:
    """`value` as an array of finite floats between `low` and `high`, both allowed. `why` ends the message."""
    array = _numeric(value, name).astype(np.float64, copy=False)
    refuse(array, ~(np.isfinite(array) & (array >= low) & (array <= high)), name, f"a number{_bounds(low, high)}{why}")
    return array


def whole(value: ArrayLike, name: str, low: float = 0, high: float = np.inf, why: str = "") -> Integers:
    """`value` as an array of whole numbers between `low` and `high`, both allowed. 40.0 counts as whole."""
    array = _numeric(value, name)
    good = (array >= low) & (array <= min(high, 2**53))
    if array.dtype.kind == "f":
        good &= array == np.floor(array)
    refuse(array, ~good, name, f"a whole number{_bounds(low, high)}{why}")
    return array.astype(np.int64, copy=False)


def probability(value: ArrayLike, name: str) -> Floats:
    """`value` as an array of fractions from 0 to 1."""
    return real(value, name, 0, 1, " (a fraction, not percent or per mille)")


def single(array: NDArray[Any], name: str) -> Any:
    """The one Python number in a checked array, for arguments that take no arrays."""
    if array.ndim:
        raise ValueError(f"{name} has {array.size} values, but it must be a single number.")
    return array.item()


def yearly_rate(value: float, name: str = "interest") -> float:
    """A yearly rate of interest or growth, as a fraction. A rate that looks like a percentage is queried."""
    rate: float = single(real(value, name), name)
    if not LOWEST_INTEREST <= rate < 1:
        meant = f" Did you mean {rate / 100:g}, that is {rate:g}%?" if LOWEST_INTEREST <= rate / 100 < 1 else ""
        raise ValueError(f"{name} is {rate:g}, but it must be a fraction from {LOWEST_INTEREST} to below 1.{meant}")
    return rate


def one_of(value: str, name: str, allowed: Collection[str]) -> str:
    """`value`, if it is among the `allowed` words."""
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} is {value!r}, but it must be one of {', '.join(map(repr, allowed))}.")
    return value


def frozen(values: ArrayLike) -> Floats:
    """A read-only copy, so that an immutable object shares nothing with its caller."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


def result(values: ArrayLike) -> Numbers:
    """A plain float for a scalar answer; an array otherwise."""
    array = np.asarray(values)
    return array.item() if array.ndim == 0 else array


def flag(value: object, name: str) -> bool:
    """True or False, and nothing that merely counts as one, such as the text "False"."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} is {value!r}, but it must be True or False.")
    return bool(value)
