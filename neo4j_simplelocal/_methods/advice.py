"""Warnings about an answer of `detect` that is not what its user will take it for."""

from __future__ import annotations

from collections.abc import Sequence

from .._community import in_order
from .._errors import listing, warn
from .._flow.jit import Array
from .choice import is_community, well_apart
from .run import Run
from .search import Search

HUBS = "every way on leads through a hub, which is not taken in"


def warn_if_doubtful(run: Run, searches: Sequence[Search], members: Array) -> None:
    """A run that stopped early has its own warning."""
    if run.stop:
        return
    messages = [_no_community(run, searches, members), _far_from_size(run, searches[0], members)]
    if any(messages):
        warn(" ".join(filter(None, messages)))


def _no_community(run: Run, searches: Sequence[Search], members: Array) -> str:
    if run.member_count(members) == sum(run.member_count(search.around.seeds) for search in searches) > 0:
        return f"Found no community around {_seeds(run, searches)}: the answer is the seeds alone{_why_alone(searches)}"
    barren = [search for search in searches if not any(map(is_community, search.candidates))]
    if not barren:
        return ""
    whole = ", so the whole component is returned" if all(search.chosen.leak == 0 for search in barren) else ""
    return (
        f"Found no community around {_seeds(run, barren)}: no set nearby holds together better than by chance{whole}. "
        "Try known members in `keep`, or narrow the graph by `max_degree`, `relationship_types` or a filter."
    )


def _why_alone(searches: Sequence[Search]) -> str:
    if all(search.around.cut == 0 and len(search.around.nodes) == len(search.around.fixed) for search in searches):
        return ", as no relationship leads to another node. Choose other seeds."
    if all(search.around.walled_in for search in searches):
        return f", as {HUBS}. To take one in, name it in `keep`."
    return ". Try `explore`, a `size`, or known members in `keep`."


def _far_from_size(run: Run, search: Search, members: Array) -> str:
    size, found, around = run.options["size"], run.member_count(members), search.around
    if size is None or not well_apart(size, found):
        return ""
    within_reach = run.member_count(around.nodes)
    if found > size and well_apart(size, run.member_count(around.fixed)) and len(around.fixed) > size:
        cause = "the seeds and `keep` are already more"
    elif not well_apart(size, search.chosen.size):
        cause = "the weights are so uneven that a set of that size has no cut worth the name"
    elif found > size:
        cause = "many nodes are tied to it equally well, so they come all or none"
    elif within_reach < size and around.cut == 0:
        cause = f"only {within_reach:,} are connected to the seeds"
    elif within_reach < size and around.walled_in:
        cause = HUBS
    elif within_reach < size:
        cause = f"only {within_reach:,} lie within {around.rounds:,} steps"
    else:
        cause = "the nodes around it are tied too weakly to it, or only through nodes that do not belong"
    return f"The answer's size is {found:,}, far from `size` ({size:,}): {cause}."


def _seeds(run: Run, searches: Sequence[Search]) -> str:
    return listing(in_order([name for search in searches for name in run.reader.names(search.around.seeds)]))
