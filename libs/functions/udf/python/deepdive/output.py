import os
from array import array
from zlib import crc32

_END = 0xFFFFFFFF


class StdoutClosed(Exception):
    """A broken pipe on stdout. A BrokenPipeError from the user's code is an ordinary failure."""


class Output:
    """Buffers output lines, and tells the runner, if there is one, how many each input row gave.

    RowMarks, in the runner's row-marks.ts, describes the file of counts.
    """

    def __init__(self):
        self.lines = []
        self.marks = array("I")
        self.read_sum = self.printed_sum = 0
        self.stdout = open(1, "wb", closefd=False)
        try:
            self.file = open(os.path.join(os.environ["DEEPDIVE_UDF_POSITIONS"], "marks"), "xb")
        except (KeyError, OSError):
            self.file = open(os.devnull, "wb")

    def read(self, chunk):
        self.read_sum = crc32(chunk, self.read_sum)

    def flush(self):
        data = b"".join(self.lines)
        self.lines.clear()
        self.printed_sum = crc32(data, self.printed_sum)
        self.file.write(self.marks)
        self.file.flush()
        del self.marks[:]
        try:
            self.stdout.write(data)
            self.stdout.flush()
        except BrokenPipeError:
            raise StdoutClosed from None

    def finish(self):
        self.marks.extend([_END, self.read_sum, self.printed_sum])
        self.flush()
