"""Words, spans and dependency paths. A sentence is a list of words, counted from 0."""

import sys
from collections import namedtuple
from itertools import takewhile, zip_longest

# dep_par is the position of the word's head, or -1 for the root.
Word = namedtuple("Word", "begin_char_offset end_char_offset word lemma pos ner dep_par dep_label")
Span = namedtuple("Span", "begin_word_id length")
Sequence = namedtuple("Sequence", "is_inversed elements")
DepEdge = namedtuple("DepEdge", "word1 word2 label is_bottom_up")


def log(obj):
    """Prints to stderr, where it cannot be taken for a row."""
    print(obj, file=sys.stderr)


def unpack_words(
    input_dict,
    character_offset_begin=None,
    character_offset_end=None,
    lemma=None,
    pos=None,
    ner=None,
    words=None,
    dep_graph=None,
    dep_graph_parser=lambda edge: edge.split("\t"),
):
    """A sentence from a dict of lists. Each argument is the key of one of the lists.

    `dep_graph_parser` turns each edge into (head, label, dependent).
    """
    keys = (character_offset_begin, character_offset_end, words, lemma, pos, ner, dep_graph)
    *columns, edges = (() if key is None else input_dict[key] for key in keys)
    heads = {
        int(dependent): (int(head), label) for head, label, dependent in map(dep_graph_parser, edges)
    }
    return [
        Word(*markup, *heads.get(at, (-1, "ROOT"))) for at, markup in enumerate(zip_longest(*columns))
    ]


def materialize_span(words, span, func=lambda word: word):
    """The list of `func(word)` for the words in a span."""
    return [func(word) for word in words[span.begin_word_id : span.begin_word_id + span.length]]


def tokens_between_spans(words, span1, span2, func=lambda word: word):
    """The Sequence of `func(word)` for the words between two spans, inversed if span2 is first."""
    if span1.begin_word_id < span2.begin_word_id:
        one, other = span1.begin_word_id + span1.length - 1, span2.begin_word_id
    else:
        one, other = span1.begin_word_id, span2.begin_word_id + span2.length - 1
    between = words[min(one, other) + 1 : max(one, other)]
    return Sequence(one >= other, [func(word) for word in between])


def dep_path_between_words(words, begin_idx, end_idx):
    """The DepEdges from one word up to the ancestor that it shares with another, then down."""
    first, second = _ancestors(words, begin_idx), _ancestors(words, end_idx)
    up = takewhile(lambda word: word not in second, first)
    down = list(takewhile(lambda word: word not in first, second))
    return [DepEdge(word, words[word.dep_par], word.dep_label, True) for word in up] + [
        DepEdge(words[word.dep_par], word, word.dep_label, False) for word in reversed(down)
    ]


def _ancestors(words, at):
    """The word, its head, and so on, until the root or a cycle."""
    chain = {at: words[at]}
    at = words[at].dep_par
    while at != -1 and at not in chain:
        chain[at] = words[at]
        at = words[at].dep_par
    return list(chain.values())
