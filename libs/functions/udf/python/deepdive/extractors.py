"""Decorators that run a generator on each row of stdin, as soon as they are applied."""

import os
import sys
from contextlib import suppress

from .columns import inputs_of, outputs_of
from .output import Output, StdoutClosed
from .position import Position
from .protocols import Json, RowError, Tsj, Tsv

_CHUNK_BYTES = 64 * 1024


def tsj_extractor(generator):
    """Runs the generator on rows of tab-separated JSON values."""
    return _serve(generator, Tsj)


def tsv_extractor(generator):
    """Runs the generator on rows in PostgreSQL's text format."""
    return _serve(generator, Tsv)


def json_extractor(generator):
    """Runs the generator on rows that are JSON objects."""
    return _serve(generator, Json)


def _serve(generator, protocol_class):
    protocol = protocol_class(inputs_of(generator), outputs_of(generator))
    position = Position()
    stdout = sys.stdout
    stdout.flush()
    output = Output()
    # What the generator prints is a log, and must not be taken for rows.
    sys.stdout = sys.stderr
    try:
        _pass_rows(generator, protocol, position, output)
    except RowError as error:
        sys.exit(f"{generator.__name__}: {error}{_protocol_advice(protocol)}")
    except StdoutClosed:
        # The next program has closed the pipe, as `head` does. The current row is not to blame.
        position.between_rows()
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(0)
    finally:
        sys.stdout = stdout
        with suppress(StdoutClosed):
            output.flush()
    return generator


def _pass_rows(generator, protocol, position, output):
    names = [name for name, _ in protocol.inputs]
    read, write, send, mark = protocol.read, protocol.write, output.lines.append, output.marks.append
    for lines in _input_lines(output):
        pending = 0
        for line in lines:
            position.begin(line)
            rows = generator(**dict(zip(names, read(line))))
            if rows is None:
                raise RowError("it must yield its rows, or return a list of them")
            count = 0
            for row in rows:
                data = (write(row) + "\n").encode()
                send(data)
                count += 1
                pending += len(data)
                if pending >= _CHUNK_BYTES:
                    output.flush()
                    pending = 0
            mark(count)
        position.between_rows()
        output.flush()
    output.finish()


def _input_lines(output):
    """The lines of stdin, in one group for each chunk read."""
    unfinished = []
    for chunk in iter(lambda: os.read(0, _CHUNK_BYTES), b""):
        output.read(chunk)
        lines, newline, rest = chunk.rpartition(b"\n")
        if newline:
            yield b"".join([*unfinished, lines]).decode().split("\n")
            unfinished = []
        unfinished.append(rest)
    if any(unfinished):
        yield [b"".join(unfinished).decode()]


def _protocol_advice(protocol):
    declared = os.environ.get("DEEPDIVE_UDF_FORMAT", protocol.name)
    if declared == protocol.name:
        return ""
    return f"\nThe function handles {declared} lines, but its script has @{protocol.name}_extractor."
