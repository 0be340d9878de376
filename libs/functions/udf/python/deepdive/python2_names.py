"""Names that apps written for Python 2 take for granted."""

import builtins
import sys


class _AnyText(type):
    def __instancecheck__(cls, value):
        return isinstance(value, str)


class unicode(str, metaclass=_AnyText):
    """`str`, except that decoding text that is already decoded leaves it as it is."""

    def __new__(cls, value="", *args, **options):
        return str(value) if isinstance(value, str) else str(value, *args, **options)


xrange = range
basestring = str
long = int
unichr = chr

# The main script gets these names even without `from deepdive import *`. Only xrange becomes a
# builtin for all modules, because libraries test for the others to detect Python 2.
builtins.xrange = xrange
for _name in ("unicode", "basestring", "long", "unichr"):
    vars(sys.modules["__main__"]).setdefault(_name, globals()[_name])
