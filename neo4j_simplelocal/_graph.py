"""What the two public graphs have in common: showing a community that was found in them."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._community import Case, Cases, Community, Reason, as_community, origin_of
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
        communities: Community | Case | Iterable[Community] | Iterable[Case],
        path: str | PathLike[str] | None = None,
        *,
        properties: Names = None,
        max_reads: int | None = None,
        timeout: float | None = None,
    ) -> str:
        """The page that --html writes, for a community, a case, a list of cases, or the list that `explore` returns.

        It is saved at `path`, if that is given. It is one file, and works offline. Its table has a column for each of
        the stored `properties` that you name. The budgets are as for `explain`, for each community.
        """
        from ._page.overview import overview
        from ._page.page import page
        from ._page.setting import Setting

        names = ExplainOptions.of({"properties": properties}).properties
        setting = Setting(self._backend, names, max_reads=max_reads, timeout=timeout)
        if isinstance(communities, Case):
            communities = as_community(communities)
        given = communities if isinstance(communities, Cases) else listed(communities, "communities")
        if isinstance(given, Cases) or (given and all(isinstance(one, Case) for one in given)):
            markup = overview(setting, given)
        else:
            markup = page(setting, _of_one_run(given))
        if path is not None:
            try:
                Path(path).write_text(markup, "utf-8")
            except OSError as error:
                raise SimpleLocalError(Notice("cannot_write", path=path, cause=error.strerror)) from None
        return markup


def _of_one_run(given: list[Any]) -> list[Community]:
    if not given or not all(isinstance(one, Community | SimpleLocalError) for one in given):
        raise SimpleLocalError(Notice("not_communities", given=given))
    if any(isinstance(one, SimpleLocalError) for one in given) or len({origin_of(one).seeds for one in given}) > 1:
        raise SimpleLocalError(Notice("different_seeds"))
    return given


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
