"""DeepDive's library of words, spans, dependency paths and generic features."""

# First, since it is what tells Python 2 that it will not do.
import deepdive

from .dd import *
from .gen_feats import *
from .util import *
