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

# A script that imports only ddlib gets them too. Its other modules get only xrange, because
# libraries look for the rest to tell which Python they are on.
builtins.xrange = xrange
for _name in ("unicode", "basestring", "long", "unichr"):
    vars(sys.modules["__main__"]).setdefault(_name, globals()[_name])
