"""Two-mode files, in which actor 1 and film 1 are two nodes."""

from __future__ import annotations

from .._notices import Notice
from .._options import FileOptions
from .keys import whole_number
from .questions import Question
from .reading import Reading
from .text import Source

NAME_LIMIT = 100  # characters of a side's name that go into its keys


def prefixes(source: Source, options: FileOptions, reading: Reading) -> tuple[str, str]:
    """What to put before the keys of sources and of targets, to keep them apart."""
    sides = reading.sides
    if options.two_mode == "yes":
        if options.key_type == "integer":
            raise source.error(None, Notice("two_mode_needs_text"))
        tails, heads = (f"{name[:NAME_LIMIT]}:" for name in (sides.names if sides else ("source", "target")))
        source.note(Notice("sides_prefixed", tails=tails, heads=heads))
        return tails, heads
    if sides and options.two_mode is None and (key := _on_both_sides(reading)):
        if sides.likely:
            problem = Notice("is_it_bipartite", evidence=sides.evidence, key=key[:40])
            raise Question(source, None, problem, [{"two_mode": "yes"}, {"two_mode": "no"}])
        source.guess(Notice("taken_as_one_mode", evidence=sides.evidence, key=key[:40]))
    return "", ""


def _on_both_sides(reading: Reading) -> str | None:
    tails: set[str] = set()
    heads: set[str] = set()
    for _, tail, head, _, _ in reading.entries():
        if head is not None:
            tail, head = (key if key.isalnum() else whole_number(key) or key for key in (tail, head))
            tails.add(tail)
            heads.add(head)
            if tail in heads or head in tails:
                return tail if tail in heads else head
    return None
