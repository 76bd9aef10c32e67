"""A graph file in any format, as a stream of checked edges; or else a question that shows each way to read it."""

from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from itertools import islice

from .._errors import SimpleLocalError
from .._notices import Notice
from .._options import FileOptions
from .._staged.bare import Edge
from .formats import read
from .keys import Keys, whole_number
from .reading import Reading
from .text import Question, Source

MOST_ANSWERS, SHOWN_EDGES, SHOWN_LENGTH = 6, 3, 30
FURTHER_QUESTIONS = 2  # how many more are answered in advance, so that the options shown are all that is needed


def read_edges(source: Source, options: FileOptions) -> Iterator[Edge]:
    try:
        yield from _edges(source, options)
    except Question as question:
        source.is_quiet = True
        readings = islice(_readings(source, options, question, {}, FURTHER_QUESTIONS), MOST_ANSWERS)
        raise SimpleLocalError(Notice("question", question=question, readings=list(readings))) from None


def _edges(source: Source, options: FileOptions) -> Generator[Edge]:
    reading, is_empty = read(source, options), True
    keys, (of_tails, of_heads) = Keys(source, options.key_type, reading), _prefixes(source, options, reading)
    for line, tail, head, weight, kind in reading.entries():
        is_empty &= head is None
        key = keys.read(tail, line, "source", of_tails)
        yield Edge(key, None if head is None else keys.read(head, line, "target", of_heads), weight, kind or None, line)
    if is_empty:
        raise source.error(None, Notice("no_edges"))


def _prefixes(source: Source, options: FileOptions, reading: Reading) -> tuple[str, str]:
    """What keeps sources and targets apart in a two-mode file, where actor 1 and film 1 are two nodes."""
    if options.two_mode == "yes":
        if options.key_type == "integer":
            raise source.error(None, Notice("two_mode_needs_text"))
        of_tails, of_heads = (f"{name[:100]}:" for name in (reading.sides or [("source", "target")])[0])
        source.note(Notice("sides_prefixed", tails=of_tails, heads=of_heads))
        return of_tails, of_heads
    sides: dict[str, int] = {}
    for entry in reading.entries() if reading.sides and options.two_mode is None else ():
        for side, key in enumerate(entry[1:3] if entry[2] else ()):
            if reading.sides and key and sides.setdefault(whole_number(key) or key, side) != side:
                problem = Notice("is_it_bipartite", evidence=reading.sides.evidence, key=key[:40])
                raise source.question(None, problem, [{"two_mode": "yes"}, {"two_mode": "no"}])
    return "", ""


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
    ends = " to ".join(repr(key[:SHOWN_LENGTH] + "…" * (len(key) > SHOWN_LENGTH)) for key in map(str, edge[:2]))
    return ends if edge.weight is None else f"{ends} (weight {edge.weight:.12g})"
