"""Answers as plain JSON, to carry them out of a student's kernel. Nothing that comes back is ever run or unpickled."""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np

_MOST_NUMBERS = 20_000


def pack(answer: Any) -> dict[str, Any]:
    """As much of `answer` as a check looks at.

    >>> pack(np.array([1, 2])), pack("B"), pack({"a": 1})
    ({'numbers': [1.0, 2.0], 'tuple': False}, {'text': 'B'}, {'type': 'dict'})
    """
    if answer is ... or answer is None:
        return {"blank": answer is ...}
    if isinstance(answer, str):
        return {"text": answer[:200]}
    try:
        if (len(answer) if isinstance(answer, range | list) else getattr(answer, "size", 1)) <= _MOST_NUMBERS:
            items = np.asarray(answer, dtype=object)
            real = (isinstance(item, numbers.Real | Decimal) and not isinstance(item, bool) for item in items.flat)
            if items.size <= _MOST_NUMBERS and all(real):
                return {"numbers": items.astype(float).tolist(), "tuple": isinstance(answer, tuple)}
    except Exception:  # a student's object can fail in any way
        pass
    return {"type": type(answer).__name__[:60]}


def unpack(packed: Any) -> Any:
    """A stand-in that gets the same verdict as the answer that was packed, whatever has been done to `packed`.

    >>> unpack(pack(2.5)), unpack(pack(...)), type(unpack(pack({1}))).__name__, unpack([1, 2])
    (2.5, Ellipsis, 'set', None)
    """
    try:
        if "numbers" in packed:
            values = np.array(packed["numbers"], dtype=float).tolist()
            return tuple(values) if packed["tuple"] else values
        if "text" in packed:
            return str(packed["text"])
        if "type" in packed:
            return type(packed["type"], (), {})()
        return ... if packed["blank"] else None
    except (TypeError, ValueError, KeyError, OverflowError):
        return None
