"""Encodes values for the tsj and json protocols."""

import json
import math
from json.encoder import encode_basestring

_NON_FINITE = {"nan": '"NaN"', "inf": '"Infinity"', "-inf": '"-Infinity"'}


def to_builtin(value):
    """Converts a value such as a set, a date or a NumPy array to a type that JSON can hold."""
    if isinstance(value, bytes):
        return value.decode()
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "__iter__"):
        return list(value)
    if type(value).__name__ in ("Decimal", "UUID"):
        return str(value)
    raise TypeError(f"{value!r} is of a type that no column can hold")


_encode = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=to_builtin
).encode


def dump(value):
    kind = type(value)
    if kind is str:
        return encode_basestring(value)
    if kind is int:
        return str(value)
    if isinstance(value, float) and not math.isfinite(value):
        return _NON_FINITE[str(value)]
    if not isinstance(value, (list, tuple, dict, str, int, float, type(None))):
        return dump(to_builtin(value))
    try:
        return _encode(value)
    except ValueError:
        if not isinstance(value, (list, tuple)):
            raise
        return "[" + ",".join(map(dump, value)) + "]"


def restore_non_finite(value):
    """JSON has no NaN or Infinity, so a float column holds them as strings."""
    if isinstance(value, list):
        return [restore_non_finite(item) for item in value]
    return float(value) if value in ("NaN", "Infinity", "-Infinity") else value
