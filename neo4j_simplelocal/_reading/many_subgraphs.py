"""The subgraphs of many communities, read in step, so that they take about as many round trips as one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from threading import Event

from .._community import Community, origin_of
from .._errors import SimpleLocalError, Unavailable, listening, warn
from .._notices import Notice
from .reader import Backend, Reading
from .reasons import NEAR
from .subgraph import Subgraph
from .subgraph_reader import meter_for, read_subgraph
from .ties import Ties


def read_subgraphs(
    backend: Backend,
    communities: Sequence[Community],
    properties: Sequence[str] | None = None,
    max_reads: int | None = None,
    timeout: float | None = None,
) -> list[Subgraph | Notice]:
    """For each, its subgraph with the nearest outsiders, or why that could not be read. The budgets are for each.

    It gives only the warnings that hold for them all: a property is not misspelt because one community lacks it.
    """
    heard_of_each: list[list[Notice]] = []

    def read(community: Community, reading: Reading) -> Subgraph | Notice:
        meter = meter_for(community, max_reads, timeout)
        with listening(quiet=True) as heard:
            try:
                subgraph = read_subgraph(backend, community, NEAR, meter=meter, properties=properties, reading=reading)
            except Unavailable:
                raise
            except SimpleLocalError as error:
                return error.notice
        heard_of_each.append(heard)
        return subgraph

    found: dict[int, Subgraph | Notice] = {}
    for positions in _by_ties(communities):
        runs = [partial(read, communities[position]) for position in positions]
        found.update(zip(positions, backend.sharing(None, Event()).run_all(runs), strict=True))
    for notice in heard_of_each[0] if heard_of_each else ():
        if all(notice in heard for heard in heard_of_each):
            warn(notice)
    return [found[position] for position in range(len(communities))]


def _by_ties(communities: Sequence[Community]) -> list[list[int]]:
    """The positions of those that can share their reads."""
    groups: dict[Ties | None, list[int]] = defaultdict(list)
    for position, community in enumerate(communities):
        ties = Ties.behind(origin_of(community))
        groups[ties and ties._replace(ignored=())].append(position)
    return list(groups.values())
