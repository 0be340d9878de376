"""The extractor decorators, and a reader and a writer for scripts that have their own loop."""

import sys
from types import SimpleNamespace

from deepdive import json_extractor, over, returns, tsj_extractor, tsv_extractor
from deepdive.protocols import Tsv
from deepdive.tsv_values import parser_of, printer_of


class Row(SimpleNamespace):
    """A row with an attribute for each column."""

    def _asdict(self):
        return vars(self)


class PGTSVParser:
    """Reads rows in PostgreSQL's text format, given (name, type) pairs."""

    def __init__(self, fields):
        self.fields = list(fields)
        self._read = Tsv(self.fields, []).read

    def parse_line(self, line):
        values = self._read(line.rstrip("\n"))
        return Row(**{name: value for (name, _), value in zip(self.fields, values)})

    def parse_stdin(self):
        return map(self.parse_line, sys.stdin)


class PGTSVPrinter:
    """Prints rows in PostgreSQL's text format, given (name, type) pairs."""

    def __init__(self, fields):
        self.fields = list(fields)
        self._write = Tsv([], self.fields).write

    def write(self, row):
        print(self._write(row))


def parse_pgtsv_element(field, type_name):
    return parser_of(type_name)(field)


def print_pgtsv_element(value, _name, type_name):
    return printer_of(type_name)(value)


def print_error(message):
    print(f"ERROR[UDF]: {message}", file=sys.stderr)
