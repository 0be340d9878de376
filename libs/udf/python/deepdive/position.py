import os

_KEPT_CHARACTERS = 1024


class Position:
    """Tells the runner, if there is one, which row we are on. Its KitPosition gives the layout."""

    def __init__(self):
        self.rows_begun = 0
        try:
            path = os.path.join(os.environ["DEEPDIVE_UDF_POSITIONS"], str(os.getpid()))
            self.file = os.open(path, os.O_WRONLY | os.O_CREAT)
        except (KeyError, OSError):
            self.file = None

    def begin(self, line):
        self._write(f"{self.rows_begun}\t{line[:_KEPT_CHARACTERS]}\n")
        self.rows_begun += 1

    def rest(self):
        self._write(f"{self.rows_begun}\n")

    def _write(self, record):
        if self.file is not None:
            os.pwrite(self.file, record.encode(), 0)
