"""Pointing to `via`, where the answer of a procedure or a job holds people and things alike."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

from .._checks import EVERY_LABEL
from .._community import Community, is_found, origin_of
from .._errors import warn
from .._neo4j.backend import Neo4jBackend
from .._notices import Notice
from .._options import MethodOptions
from .._page.makeup import are_mixed

MOST_COMMUNITIES, MOST_MEMBERS = 20, 100  # of each, that are looked at


def warn_if_mixed(backend: Neo4jBackend, communities: Iterable[Community], options: MethodOptions) -> None:
    if options.goes_by_things or options.member_labels:
        return
    samples = [_spread(origin_of(one).element_ids) for one in islice(filter(is_found, communities), MOST_COMMUNITIES)]
    nodes = backend.described([id for sample in samples for id in sample])
    if not are_mixed({node.labels for node in nodes.values()}):
        return
    ours = set(backend.writer.labels())  # They say nothing of a node's kind.
    for sample in samples:
        kinds = {tuple(label for label in nodes[id].labels if label not in ours) for id in sample if id in nodes}
        if are_mixed(kinds):
            labels = sorted(set().union(*kinds))
            warn(Notice("members_of_several_kinds", labels=labels, every_label=[EVERY_LABEL]))
            return


def _spread(element_ids: Sequence[str]) -> Sequence[str]:
    return element_ids[:: len(element_ids) // MOST_MEMBERS + 1]
