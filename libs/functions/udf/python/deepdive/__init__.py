"""The Python kit for UDFs: `from deepdive import *`."""

# This file must stay valid Python 2, so that Python 2 reaches the message below.
import sys

if sys.version_info[0] < 3:
    sys.exit(
        "The deepdive kit needs Python 3, and this is Python 2: "
        "start the script with #!/usr/bin/env python3"
    )

from collections import OrderedDict

from .columns import over, returns
from .extractors import json_extractor, tsj_extractor, tsv_extractor
from .python2_names import basestring, long, unichr, unicode, xrange

__all__ = [
    "tsj_extractor",
    "tsv_extractor",
    "json_extractor",
    "over",
    "returns",
    "OrderedDict",
    "xrange",
    "unicode",
    "basestring",
    "long",
    "unichr",
]
