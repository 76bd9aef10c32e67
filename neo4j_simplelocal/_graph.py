"""What the two public graphs have in common: showing a community that was found in them."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._community import Case, Community, Reason, as_community, origin_of
from ._errors import SimpleLocalError
from ._keywords import Names
from ._names import listed
from ._notices import Notice
from ._options import ExplainOptions
from ._reading.graph import Graph
from ._reading.reasons import NEAR, reasons
from ._reading.subgraph import Subgraph
from ._reading.subgraph_reader import meter_for, read_subgraph

if TYPE_CHECKING:
    import networkx as nx


class PublicGraph(Graph):
    def to_networkx(
        self, community: Community | Case, *, max_reads: int | None = None, timeout: float | None = None
    ) -> nx.Graph[Any]:
        """The subgraph of a community's members and connectors.

        A node has `degree`, `share_inside`, `role` and `labels`. Parallel relationships are merged into one edge, with
        their `weight` and their `types`. Labels and types are text, as in Client:Flagged, so that the graph can be
        saved as GraphML. The budgets are as for `explain`.
        """
        community = as_community(community)
        return _as_networkx(read_subgraph(self._backend, community, meter=meter_for(community, max_reads, timeout)))

    def explain(
        self,
        community: Community | Case,
        *,
        properties: Names = None,
        max_reads: int | None = None,
        timeout: float | None = None,
    ) -> list[Reason]:
        """Why each node is in a community or a case: a row for each, and for the outsiders most tied to it.

        In a ranking the best come first. Each row, and each of its `links`, has the stored `properties` that you name.

        It reads the set again, within `max_reads` and `timeout`, which are the run's own unless you give them.
        """
        community = as_community(community)
        meter = meter_for(community, max_reads, timeout)
        names = ExplainOptions.of({"properties": properties}).properties
        return reasons(read_subgraph(self._backend, community, NEAR, meter=meter, properties=names))

    def to_html(
        self,
        communities: Community | Case | Iterable[Community],
        path: str | PathLike[str] | None = None,
        *,
        properties: Names = None,
        max_reads: int | None = None,
        timeout: float | None = None,
    ) -> str:
        """The page that --html writes, for one community or case, or for the list that `explore` returns.

        It is saved at `path`, if that is given. It is one file, and works offline. Its table has a column for each of
        the stored `properties` that you name. The budgets are as for `explain`, for each community.
        """
        from ._page.showing import full_page

        page = full_page(
            self._backend,
            _of_one_run(communities),
            properties=ExplainOptions.of({"properties": properties}).properties,
            max_reads=max_reads,
            timeout=timeout,
        )
        if path is not None:
            try:
                Path(path).write_text(page, "utf-8")
            except OSError as error:
                raise SimpleLocalError(Notice("cannot_write", path=path, cause=error.strerror)) from None
        return page


def _of_one_run(given: Community | Case | Iterable[Community]) -> list[Community]:
    communities: list[Community] = [as_community(given)] if isinstance(given, Case) else listed(given, "communities")
    if not communities or not all(isinstance(one, Community) for one in communities):
        raise SimpleLocalError(Notice("not_communities", given=given))
    if len({origin_of(one).seeds for one in communities}) > 1:
        raise SimpleLocalError(Notice("different_seeds"))
    return communities


def _as_networkx(subgraph: Subgraph) -> nx.Graph[Any]:
    import networkx as nx

    graph: nx.Graph[Any] = nx.Graph()
    for node in subgraph.nodes:
        graph.add_node(
            node.name, degree=node.degree, share_inside=node.share, role=node.role, labels=":".join(node.labels)
        )
    edges, typed = subgraph.edges, subgraph.typed_edges
    types: list[list[str]] = [[] for _ in edges.tails]
    for pair, name in zip(typed.pairs.tolist(), typed.types, strict=True):
        types[pair].append(name)
    columns = edges.tails.tolist(), edges.heads.tolist(), edges.weights.tolist(), types
    for tail, head, weight, names in zip(*columns, strict=True):
        if head < subgraph.size:
            graph.add_edge(subgraph.nodes[tail].name, subgraph.nodes[head].name, weight=weight, types=":".join(names))
    return graph
