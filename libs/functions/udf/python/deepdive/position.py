import mmap
import os

_KEPT_CHARACTERS = 1024
_FILE_BYTES = 8192


class Position:
    """Tells the runner, if there is one, which input row we are on.

    KitPosition, in the runner's kit-positions.ts, describes the file.
    """

    def __init__(self):
        self.rows_begun = 0
        try:
            path = os.path.join(os.environ["DEEPDIVE_UDF_POSITIONS"], str(os.getpid()))
            with open(path, "w+b", buffering=0) as file:
                file.write(bytes(_FILE_BYTES))
                # Mapped, so that a row costs no system call.
                self.file = mmap.mmap(file.fileno(), _FILE_BYTES)
        except (KeyError, OSError, ValueError):
            self.file = None

    def begin(self, line):
        self._write(f"{self.rows_begun}\t{line[:_KEPT_CHARACTERS]}\n")
        self.rows_begun += 1

    def between_rows(self):
        self._write(f"{self.rows_begun}\n")

    def _write(self, record):
        if self.file is not None:
            data = record.encode()
            self.file[: len(data)] = data
