"""How a UDF declares its columns: as a list of (name, type) pairs, in the order of its rows."""

import re

_KINDS = {
    "int": r"(small|big|tiny)?(int|integer|serial)[248]?",
    "float": r"float[48]?|real|double( precision)?|numeric|decimal",
    "boolean": r"bool(ean)?",
    "json": r"jsonb?",
    "timestamp": r"timestamp.*",
}


def over(*pairs, **types):
    """Declares the input columns, if the function's default values do not."""
    return _declaration("input_format", pairs, types)


def returns(*pairs, **types):
    """Declares the output columns: `@returns(lambda id="text", at="int": [])`.

    It also accepts (name, type) pairs, a list of them, a dict, or keyword arguments.
    """
    return _declaration("output_format", pairs, types)


def inputs_of(function):
    return getattr(function, "input_format", None) or _parameters_of(function)


def outputs_of(function):
    if not hasattr(function, "output_format"):
        raise TypeError(
            f"{function.__name__} needs @returns(...) between the extractor decorator and its def"
        )
    return function.output_format


def shape_of(type_name):
    """A PostgreSQL type's kind of value, and whether it is an array. Any other type is text."""
    name = re.sub(r"\(.*?\)|\[\d*\]", "", type_name).strip().lower()
    kind = next((kind for kind, names in _KINDS.items() if re.fullmatch(names, name)), "text")
    return kind, "[" in type_name


def _declaration(attribute, pairs, types):
    if len(pairs) == 1:
        (only,) = pairs
        if callable(only):
            pairs = _parameters_of(only)
        elif isinstance(only, dict):
            pairs = only.items()
        elif not isinstance(only[0], str):
            pairs = only

    def declare(function):
        setattr(function, attribute, [*pairs, *types.items()])
        return function

    return declare


def _parameters_of(function):
    while hasattr(function, "__wrapped__"):
        function = function.__wrapped__
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    types = function.__defaults__ or ()
    if len(types) < len(names) or not all(isinstance(each, str) for each in types):
        raise TypeError(
            f"each parameter of {function.__name__} needs its type as its default value, "
            'as in doc_id="text"'
        )
    return list(zip(names, types))
