"""Rows as lines. Each protocol reads a line into a list of values, and writes a row as a line."""

import json
import os

from .columns import shape_of
from .json_values import dump, restore_non_finite
from .tsv_values import parser_of, printer_of


class RowError(ValueError):
    """A row that does not fit the declared columns."""


class Protocol:
    def __init__(self, inputs, outputs):
        self.inputs, self.outputs = inputs, outputs
        self.parsers = [self.parser(type_name) for _, type_name in inputs]
        self.printers = [self.printer(type_name) for _, type_name in outputs]

    def read(self, line):
        return _convert("input", self.inputs, self.parsers, self.split(line))

    def write(self, row):
        if type(row) is not list:
            if isinstance(row, (str, bytes, dict)) or not hasattr(row, "__iter__"):
                raise RowError(f"an output row is a list of values, not {row!r}")
            row = list(row)
        return self.join(_convert("output", self.outputs, self.printers, row))

    def split(self, line):
        return line.split("\t")

    join = staticmethod("\t".join)


class Tsv(Protocol):
    name = "tsv"
    parser = staticmethod(parser_of)
    printer = staticmethod(printer_of)


class Tsj(Protocol):
    name = "tsj"
    load = staticmethod(json.JSONDecoder().decode)

    def parser(self, type_name):
        if shape_of(type_name)[0] != "float":
            return self.load
        return lambda field: restore_non_finite(self.load(field))

    def printer(self, _type_name):
        return dump


class Json(Tsj):
    """An object on each line. Its values are taken in order, as those of the other protocols."""

    name = "json"
    load = staticmethod(lambda value: value)

    def __init__(self, inputs, outputs):
        super().__init__(inputs, outputs)
        # The keys are the DDlog function's column names. A script in the middle of a pipeline may
        # have another number of columns, and then uses its own names.
        names = json.loads(os.environ.get("DEEPDIVE_UDF_OUTPUTS", "[]"))
        if len(names) != len(outputs):
            names = [name for name, _ in outputs]
        self.keys = [dump(name) + ":" for name in names]

    def split(self, line):
        try:
            return list(json.loads(line).values())
        except (ValueError, AttributeError):
            raise RowError("the input row is not a JSON object") from None

    def join(self, fields):
        return "{" + ",".join(map(str.__add__, self.keys, fields)) + "}"


def _convert(side, columns, conversions, values):
    if len(values) != len(columns):
        names = ", ".join(name for name, _ in columns)
        fields = "1 field" if len(values) == 1 else f"{len(values)} fields"
        raise RowError(
            f"the {side} row has {fields}, but the extractor declares {len(columns)}: {names}"
        )
    results = []
    try:
        for convert, value in zip(conversions, values):
            results.append(convert(value))
    except (TypeError, ValueError) as error:
        name, type_name = columns[len(results)]
        raise RowError(f"{side} column {name} ({type_name!r}): {error}") from None
    return results
