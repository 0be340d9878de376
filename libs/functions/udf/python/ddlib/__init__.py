"""DeepDive's library of words, spans, dependency paths and generic features."""

# Imported first: under Python 2 it exits with a clear message, before any syntax error below.
import deepdive

from .dd import *
from .gen_feats import *
from .util import *
