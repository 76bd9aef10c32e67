"""A graph file in any format, as a stream of checked edges; or else a question that shows each way to read it.

The format is recognised first (`formats`), and its reader decides from evidence how to take the file. It then does one
of three things. It says what it found in a note. It warns, where one reading is far likelier than another that cannot
be ruled out. Or it raises a `Question`.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from itertools import islice
from os import PathLike
from typing import NamedTuple

from .._errors import SimpleLocalError
from .._notices import Notice
from .._options import FileOptions
from .formats import recognised
from .keys import Keys
from .questions import MOST_ANSWERS, Question
from .sides import prefixes
from .text import FIELD_LIMIT, Source

SHOWN_EDGES, SHOWN_CHARACTERS = 3, 30
FURTHER_QUESTIONS = 2  # how many more are answered in advance, so that the options shown are all that is needed


class Edge(NamedTuple):
    source: str | int
    target: str | int | None  # None: a node that is only declared
    weight: float | None  # None: the file has no weights
    type: str | None = None  # None: it has none, or none was asked for


def read_edges(path: str | PathLike[str], options: FileOptions, key_bytes: int | None = None) -> Iterator[Edge]:
    """`key_bytes` is the most that a key may take in UTF-8."""
    source = Source(path, options.encoding)
    try:
        yield from _edges(source, options, key_bytes)
    except Question as question:
        source.silence()
        readings = islice(_readings(source, options, question, {}, FURTHER_QUESTIONS), MOST_ANSWERS)
        raise SimpleLocalError(Notice("question", question=question, readings=list(readings))) from None


def _edges(source: Source, options: FileOptions, key_bytes: int | None = None) -> Generator[Edge, None, None]:
    with recognised(source, options) as reading:
        keys = Keys(source, options.key_type, reading, key_bytes)
        tail_prefix, head_prefix = prefixes(source, options, reading)
        empty = True
        for line, tail, head, weight, kind in reading.entries():
            if head is None:
                yield Edge(keys.read(tail, line, "source", tail_prefix), None, None)
                continue
            if kind and len(kind) > FIELD_LIMIT:
                raise source.error(line, Notice("type_too_long", most=FIELD_LIMIT))
            empty = False
            ends = keys.read(tail, line, "source", tail_prefix), keys.read(head, line, "target", head_prefix)
            yield Edge(*ends, weight, kind or None)
    if empty:
        raise source.error(None, Notice("no_edges"))


def _readings(
    source: Source, options: FileOptions, question: Question, chosen: Mapping[str, str], further: int
) -> Iterator[Notice]:
    """For each answer that the file bears out, its options and the first edges that it gives."""
    for answer in question.answers[:MOST_ANSWERS]:
        answered = {**chosen, **answer}
        try:
            with closing(_edges(source, options.answering(answered))) as edges:
                first = list(islice((edge for edge in edges if edge.target is not None), SHOWN_EDGES))
        except Question as next_question:
            if further:
                yield from _readings(source, options, next_question, answered, further - 1)
        except SimpleLocalError:
            continue
        else:
            yield Notice("one_reading", settings=answered, edges=", ".join(map(_shown, first)))


def _shown(edge: Edge) -> str:
    tail, head = (str(key) for key in (edge.source, edge.target))
    ends = " to ".join(repr(key[:SHOWN_CHARACTERS] + "…" * (len(key) > SHOWN_CHARACTERS)) for key in (tail, head))
    return ends if edge.weight is None else f"{ends} (weight {edge.weight:.12g})"
