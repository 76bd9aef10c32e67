"""Two-mode files, in which actor 1 and film 1 are two nodes."""

from __future__ import annotations

from .keys import whole_number
from .questions import Question
from .reading import Options, Reading
from .text import Source

NAME_LIMIT = 100  # characters of a side's name that go into its keys


def prefixes(source: Source, options: Options, reading: Reading) -> tuple[str, str]:
    """What to put before the keys of sources and of targets, to keep them apart."""
    sides = reading.sides
    if options["two_mode"] == "yes":
        if options["key_type"] == "integer":
            raise source.error(None, "`two_mode` puts each key's side before it. Leave `key_type` as text.")
        tails, heads = (f"{name[:NAME_LIMIT]}:" for name in (sides.names if sides else ("source", "target")))
        source.note(f"the two sides' keys begin with {tails!r} and {heads!r}")
        return tails, heads
    if sides and options["two_mode"] is None and (key := _on_both_sides(reading)):
        shared = f"{sides.evidence}, and the key {key[:40]!r} is on both sides"
        if sides.likely:
            problem = f"{shared}. Is that two nodes, in a bipartite graph, or one? Give `two_mode`."
            raise Question(source, None, problem, [{"two_mode": "yes"}, {"two_mode": "no"}])
        source.guess(f"{shared}. It was taken for one node. If the graph is bipartite, give `two_mode` as yes.")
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
