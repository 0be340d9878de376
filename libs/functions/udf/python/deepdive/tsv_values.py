"""Values in PostgreSQL's COPY text format."""

import json
import numbers
import re

from .columns import shape_of
from .json_values import dump, to_builtin

_CONTROLS = {"b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
_ESCAPES = str.maketrans({"\\": "\\\\", **{v: "\\" + k for k, v in _CONTROLS.items()}})
_NON_FINITE = {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}
_BOOLEANS = {"t": True, "true": True, "f": False, "false": False}

_backslashed = re.compile(r"\\(.)", re.S)
_needs_escape = re.compile(r"[\\\b\f\n\r\t\v]").search
_needs_quotes = re.compile(r'[{},"\\ \t\n\r\v\f]|\A(?:null)?\Z', re.I).search
_array_tokens = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"|[{}]|[^{},"]+', re.S).findall


def parser_of(type_name):
    """The function from a field of that type to its value."""
    kind, is_array = shape_of(type_name)
    parse_scalar = _PARSERS[kind]

    def parse(field):
        if "\\" in field:
            if field == "\\N":
                return None
            field = _backslashed.sub(lambda match: _CONTROLS.get(match[1], match[1]), field)
        return _parse_array(field, parse_scalar) if is_array else parse_scalar(field)

    return parse


def printer_of(type_name):
    """The function from a value of that type to its field."""
    kind, is_array = shape_of(type_name)
    print_scalar = _PRINTERS[kind]

    def print_array(items):
        if isinstance(items, (str, bytes, dict)) or not hasattr(items, "__iter__"):
            raise TypeError(f"{items!r} is not a list")
        return "{" + ",".join(map(print_item, items)) + "}"

    def print_item(item):
        if item is None:
            return "NULL"
        if kind != "json" and isinstance(item, (list, tuple)):
            return print_array(item)
        text = print_scalar(item)
        if _needs_quotes(text):
            return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
        return text

    def print_field(value):
        if value is None:
            return "\\N"
        text = print_array(value) if is_array else print_scalar(value)
        return text.translate(_ESCAPES) if _needs_escape(text) else text

    return print_field


def _parse_array(text, parse_scalar):
    literal = text.partition("=")[2] if text.startswith("[") else text
    open_lists = [[]]
    if literal.startswith("{"):
        for token in _array_tokens(literal):
            if token == "{":
                open_lists.append([])
                continue
            if token == "}":
                item = open_lists.pop()
            elif token[0] == '"':
                item = parse_scalar(_backslashed.sub(r"\1", token[1:-1]))
            else:
                item = None if token == "NULL" else parse_scalar(token)
            if not open_lists:
                break
            open_lists[-1].append(item)
    if len(open_lists) != 1 or len(open_lists[0]) != 1:
        raise ValueError(f"{text[:80]!r} is not an array such as {{a,b}}")
    return open_lists[0][0]


def _parse_boolean(text):
    if text.lower() not in _BOOLEANS:
        raise ValueError(f"{text[:80]!r} is not a boolean")
    return _BOOLEANS[text.lower()]


def _parse_timestamp(text):
    """ISO 8601 text as `datetime.isoformat` gives it, with six digits in any fraction."""
    text = re.sub(r"(?<=\d) (?=\d)", "T", text)
    text = re.sub(r"\.\d+", lambda match: match[0].ljust(7, "0"), text)
    return re.sub(r"(T[\d:.]+[+-]\d\d)$", r"\1:00", text)


def _print_text(value):
    if isinstance(value, str):
        return value
    text = None if isinstance(value, (numbers.Number, list, tuple, dict)) else to_builtin(value)
    if not isinstance(text, str):
        raise TypeError(f"{value!r} is not text")
    return text


def _print_int(value):
    if type(value) is int or (isinstance(value, numbers.Integral) and type(value) is not bool):
        return str(int(value))
    raise TypeError(f"{value!r} is not an integer")


def _print_float(value):
    if not isinstance(value, numbers.Number) or isinstance(value, bool):
        raise TypeError(f"{value!r} is not a number")
    text = str(value)
    return _NON_FINITE.get(text, text)


def _print_boolean(value):
    if type(value).__name__ not in ("bool", "bool_"):
        raise TypeError(f"{value!r} is not a boolean")
    return "t" if value else "f"


_PARSERS = {
    "text": str,
    "int": int,
    "float": float,
    "boolean": _parse_boolean,
    "json": json.loads,
    "timestamp": _parse_timestamp,
}
_PRINTERS = {
    "text": _print_text,
    "int": _print_int,
    "float": _print_float,
    "boolean": _print_boolean,
    "json": dump,
    "timestamp": _print_text,
}
