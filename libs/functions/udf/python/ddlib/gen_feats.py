"""Generic features of a mention, and of a pair of mentions.

The strings are those of DeepDive's ddlib, quirks included, because apps' results depend on them.
"""

import re
from itertools import product

from .dd import Span, dep_path_between_words, materialize_span, unpack_words

MAX_KW_LENGTH = 3
_LONGEST_ENTRY = 4
_LONGEST_NGRAM = 3
_LONGEST_PATH = 199
_WINDOW = 3
_PATH_KINDS = ("", "_L", "_D")

# Sets of lemmas or phrases, by the name that features show. The first to hold a phrase counts.
dictionaries = {}


def load_dictionary(filename, dict_id="", func=lambda entry: entry):
    """Adds a file with one phrase on each line to the dictionaries, and returns its name."""
    name = str(len(dictionaries) if dict_id == "" else dict_id)
    with open(filename, encoding="utf-8-sig", errors="replace") as lines:
        dictionaries[name] = frozenset(func(line.strip()) for line in lines)
    return name


def get_generic_features_mention(sentence, span, length_bin_size=5):
    """Yields a mention's features: its words, those around it, and its paths to keywords."""
    tokens = _tokens_of(span)
    lemmas = [str(word.lemma) for word in sentence]
    left, right = _sides(sentence, tokens.start, tokens.stop)
    yield from _sequence_features(sentence[tokens.start : tokens.stop])
    for name, side in (("LEFT", left), ("RIGHT", right)):
        for size, text, tags in side:
            yield f"W_{name}_{size}_[{text}]"
            yield f"W_{name}_NER_{size}_[{tags}]"
    yield from _both_sides_features(left, right)
    for name in _dictionaries_of(lemmas, span):
        yield f"IN_DICT_[{name}]"
    for keyword, name in _keywords(lemmas):
        if keyword.start not in tokens and keyword.stop not in tokens[1:]:
            yield f"KW_IND_[{name}]"
            yield from _path_features("KW", sentence, tokens, keyword)
    if _is_capitalised(sentence, span):
        yield "STARTS_WITH_CAPITAL"
    yield f"LENGTH_{_length(sentence, span) // length_bin_size}"


def get_generic_features_relation(sentence, span1, span2, length_bin_size=5):
    """Yields a pair's features: what is between and around them, and the path that joins them."""
    first, second = _tokens_of(span1), _tokens_of(span2)
    begin, gap_begin, gap_end, end = sorted((first.start, first.stop, second.start, second.stop))
    lemmas = [str(word.lemma) for word in sentence]
    features = [
        *_sequence_features(sentence[gap_begin:gap_end]),
        *_both_sides_features(*_sides(sentence, begin, end)),
        *_ngram_features(lemmas[gap_begin:gap_end]),
    ]
    names1, names2 = _dictionaries_of(lemmas, span1), _dictionaries_of(lemmas, span2)
    if names1 or names2:
        pairs = product(names1 or ["_NONE"], names2 or ["_NONE"])
        features += [f"IN_DICT_[{one}]_[{other}]" for one, other in pairs]
    features += _path_features("BETW", sentence, first, second)
    mentioned = {*range(begin, gap_begin), *range(gap_end, end)}
    for keyword, name in _keywords(lemmas):
        if keyword[0] not in mentioned and keyword[-1] not in mentioned:
            paths = [_describe_path(_path(sentence, tokens, keyword)) for tokens in (first, second)]
            features.append(f"KW_IND_[{name}]")
            features += [f"KW{kind}_[{a}]_[{b}]" for kind, a, b in zip(_PATH_KINDS, *paths)]
    capitals = [_is_capitalised(sentence, span) for span in (span1, span2)]
    bins = [_length(sentence, span) // length_bin_size for span in (span1, span2)]
    features += ["STARTS_WITH_CAPITAL_[{}_{}]".format(*capitals), "LENGTHS_[{}_{}]".format(*bins)]
    if begin == second.start:
        features = ["IS_INVERTED"] + ["INV_" + feature for feature in features]
    yield from features


def get_span(span_begin, span_length):
    return Span(span_begin, span_length)


def dep_graph_parser_parenthesis(edge_str):
    """(head, label, dependent), counted from 0, for an edge such as `nsubj(married-2, Ann-1)`."""
    edge = re.fullmatch(r"([^(]*)\(.*?-(\d+)'*, .*-(\d+)'*\)", edge_str.strip(), re.S)
    if not edge:
        raise ValueError(f"{edge_str!r} is not an edge such as 'nsubj(married-2, Ann-1)'")
    return int(edge[2]) - 1, edge[1], int(edge[3]) - 1


def dep_graph_parser_triplet(edge_str):
    """(head, label, dependent), counted from 0, for an edge such as `2 nsubj 1`."""
    head, label, dependent = edge_str.split()
    return int(head) - 1, label, int(dependent) - 1


def dep_transform_parenthesis_to_triplet(edge_str):
    head, label, dependent = dep_graph_parser_parenthesis(edge_str)
    return f"{head + 1}\t{label}\t{dependent + 1}"


def dep_transform_triplet_to_parenthesis(edge_str, parent_word, child_word):
    head, label, dependent = dep_graph_parser_triplet(edge_str)
    return f"{label}({parent_word}-{head + 1}, {child_word}-{dependent + 1})"


def get_sentence(
    begin_char_offsets,
    end_char_offsets,
    words,
    lemmas,
    poses,
    dependencies,
    ners,
    dep_format_parser=dep_graph_parser_parenthesis,
):
    """A list of Words from a list for each kind of markup."""
    lists = [begin_char_offsets, end_char_offsets, lemmas, poses, ners, words, dependencies]
    return unpack_words(lists, *range(len(lists)), dep_graph_parser=dep_format_parser)


def _tokens_of(span):
    return range(span.begin_word_id, span.begin_word_id + span.length)


def _is_capitalised(sentence, span):
    return sentence[span.begin_word_id].word[:1].isupper()


def _length(sentence, span):
    return len(" ".join(materialize_span(sentence, span, lambda word: str(word.word))))


def _sequence_features(words):
    return [
        f"{name.upper()}_SEQ_[{' '.join([str(getattr(word, name)) for word in words])}]"
        for name in ("word", "lemma", "ner", "pos")
    ]


def _ngram_features(lemmas):
    return [
        f"NGRAM_{size}_[{' '.join(lemmas[at : at + size])}]"
        for at in range(len(lemmas))
        for size in range(1, min(_LONGEST_NGRAM, len(lemmas) - at) + 1)
    ]


def _sides(sentence, begin, end):
    """(size, lemmas, entity tags) for each window to the left of the tokens, and to the right.

    A window that passes the sentence's start wraps around to its end.
    """
    before = [sentence[at] for at in range(max(begin - _WINDOW, -len(sentence)), begin)]
    after = sentence[end : end + _WINDOW]
    sides = []
    for words, is_left in ((before, True), (after, False)):
        lemmas = [_mask_number(str(word.lemma)) for word in words]
        tags = [str(word.ner) for word in words]
        parts = [slice(-n, None) if is_left else slice(n) for n in range(1, len(words) + 1)]
        sides.append(
            [(n, " ".join(lemmas[part]), " ".join(tags[part])) for n, part in enumerate(parts, 1)]
        )
    return sides


def _mask_number(lemma):
    try:
        float(lemma)
    except ValueError:
        return lemma
    return "_NUMBER"


def _both_sides_features(left, right):
    for (l, lemmas_before, tags_before), (r, lemmas_after, tags_after) in product(left, right):
        yield f"W_LEMMA_L_{l}_R_{r}_[{lemmas_before}]_[{lemmas_after}]"
        yield f"W_NER_L_{l}_R_{r}_[{tags_before}]_[{tags_after}]"


def _dictionary_with(phrase):
    for name, entries in dictionaries.items():
        if phrase in entries:
            return name
    return None


def _keywords(lemmas):
    """The tokens and the dictionary of each phrase that is in one. The last token is never used."""
    for begin in range(len(lemmas) if dictionaries else 0):
        for end in range(min(len(lemmas) - 1, begin + MAX_KW_LENGTH), begin, -1):
            name = _dictionary_with(" ".join(lemmas[begin:end]))
            if name is not None:
                yield range(begin, end), name


def _dictionaries_of(lemmas, span):
    """The dictionaries that IN_DICT features name.

    It copies a quirk of DeepDive's: it looks at the first tokens of the sentence, as many as the
    span has, and not at the span itself.
    """
    phrases = {
        " ".join(lemmas[begin:end])
        for end in range(1, span.length + 1 if dictionaries else 0)
        for begin in range(max(0, end - _LONGEST_ENTRY), end)
    }
    return [name for name, entries in dictionaries.items() if any(p in entries for p in phrases)]


def _path(sentence, tokens1, tokens2):
    """The path that features use. It joins the last tokens, not the nearest."""
    for one, other in product(reversed(tokens1), reversed(tokens2)):
        path = dep_path_between_words(sentence, one, other)
        if len(path) <= _LONGEST_PATH:
            return path
    return []


def _describe_path(path):
    """A path in each of _PATH_KINDS: labels and lemmas, labels, labels and dictionaries' names."""
    labels = [str(edge.label) for edge in path]
    lemmas = [str(edge.word2.lemma) for edge in path]
    names = map(_dictionary_with, lemmas)
    classes = [lemma if name is None else f"DICT_{name}" for lemma, name in zip(lemmas, names)]

    def through(stops):
        return " ".join([part for step in zip(labels, stops) for part in step][:-1])

    return through(lemmas), " ".join(labels), through(classes)


def _path_features(prefix, sentence, tokens1, tokens2):
    path = _path(sentence, tokens1, tokens2)
    texts = _describe_path(path)
    return [f"{prefix}{kind}_[{text}]" for kind, text in zip(_PATH_KINDS, texts) if path]
