"""What a run returns. Each field is declared here alone, with its meaning, and `_fields` takes it to the surfaces.

Stored pickles name this module and its classes, and hold their fields by name.
"""

from __future__ import annotations

import dataclasses
import datetime
import hashlib
import reprlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import InitVar, dataclass, field
from itertools import zip_longest
from typing import TYPE_CHECKING, Annotated, Any

from ._errors import SimpleLocalError, optional
from ._notices import Notice
from ._values import as_text, is_temporal

if TYPE_CHECKING:
    import pandas as pd

Nodes = tuple[Any, ...]  # by name
SeedSet = tuple["NodeRef", ...]
MOST_PRINTED = 10  # results of a list, in a notebook
VERDICTS = CLEAR, WEAK, NONE, UNKNOWN = "clear", "weak", "none", "unknown"


@dataclass(frozen=True)
class Work:
    """What a run cost."""

    queries: Annotated[int, "How many queries it sent."] = 0
    rounds: Annotated[int, "How often it read more of the graph."] = 0
    relationships_read: Annotated[int, "How many relationships it examined, from each end."] = 0
    reads_by_round: Annotated[tuple[int, ...], "The same for each round."] = ()
    expanded_volume: Annotated[float, "The volume of the nodes whose relationships the method took in."] = 0.0
    volume_bound: Annotated[float | None, "The method's bound on that, where it has one."] = None
    database_seconds: Annotated[float, "The time spent waiting for the database."] = field(default=0.0, compare=False)
    solver_seconds: Annotated[float, "The rest of the time."] = field(default=0.0, compare=False)


@dataclass(frozen=True)
class Origin:
    """How a community was found: for the run record, for the checks of a write, and for pictures. Private.

    An older pickle lacks the later fields, so each needs a default.
    """

    method: str = ""
    settings: tuple[tuple[str, Any], ...] = ()
    seeds: tuple[Any, ...] = ()
    isolated: tuple[Any, ...] = ()  # members that need have no relationship
    profile: tuple[tuple[int, float], ...] = ()  # size and conductance of the sets that were considered
    key_property: str | None = None
    names: tuple[Any, ...] = ()  # of the members in `element_ids`
    element_ids: tuple[str, ...] = ()  # none if the result is not from a database
    keys: tuple[Any, ...] = ()  # the same by the database's constraints, if the names are element ids
    connector_names: tuple[Any, ...] = ()
    connector_element_ids: tuple[str, ...] = ()
    seed_element_ids: tuple[str, ...] = ()
    keep_element_ids: tuple[str, ...] = ()
    exclude_element_ids: tuple[str, ...] = ()
    member_labels: tuple[str, ...] = ()  # with `via`: as given, or as taken from the seeds
    graph_settings: dict[str, Any] | None = field(default=None, compare=False)  # a database graph's options
    unread: tuple[Any, ...] = ()  # hubs among the members whose rows were not read: by element id, in memory by name
    case_count: int = 0  # of a scan
    is_joined: bool = False  # A case's set was put together from results, so no run has measured it.
    found_at: float | None = field(default=None, compare=False)  # seconds since 1970
    graph: Any = field(default=None, compare=False)  # the backend, for a notebook to draw from; not pickled

    @property
    def is_from_file(self) -> bool:
        """Whether it was read from a batch's output, which does not hold the graph that its set was found in."""
        return bool(self.method) and not self.settings

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"graph": None}

    def __deepcopy__(self, memo: object) -> Origin:
        return self


@dataclass(frozen=True)
class Community:
    """A set of nodes, whether it is a community, how good a cut it is, and what it cost to find.

    A figure that is undefined is None, as are the `verdict` and `strength` of a ranking, and of a result that was
    stored without them.
    """

    nodes: Annotated[Nodes, "The members, sorted."]
    dropped: Annotated[Nodes, "The reference nodes that were left out."]
    cut: Annotated[float, "The weight that leaves the set."]
    volume: Annotated[float, "The sum of the set's degrees."]
    conductance: Annotated[float | None, "The cut over the smaller side's volume; null where a side has none."]
    relative_conductance: Annotated[float | None, "The value of the objective, where there is one."]
    components: Annotated[int, "How many connected parts the set forms."]
    optimal: Annotated[bool, "Whether the set is proved best for its reference set."]
    stop_reason: Annotated[str, "`converged`, `max_reads`, `timeout` or `graph_changed`."]
    chosen: Annotated[bool, "False only for the candidates of `explore` that `detect` passes over."]
    work: Annotated[Work, "What the run cost."] = field(compare=False)  # A graph's first run costs more.
    connectors: Annotated[Nodes, "With `member_labels` the set's other nodes, and with `via` what members share."] = ()
    warnings: Annotated[tuple[str, ...], "The texts of the run's warnings."] = field(default=(), compare=False)
    verdict: Annotated[str | None, "Whether it is a community: `clear`, `weak`, `none` or `unknown`."] = None
    strength: Annotated[float | None, "From 1 if clear, less if weak, else 0."] = field(default=None, compare=False)
    scores: Annotated[
        tuple[float, ...],
        "For each member, how firmly it belongs, from 0 to 1: the share of its weight that stays inside, lowered in "
        "proportion if that is less than the members' average. For `pagerank`, its personalised PageRank. For "
        "`related`, how likely it is to belong, beside 1 for the best.",
    ] = field(default=(), compare=False)
    weight_unit: Annotated[float | None, "The typical weight around the set, in which `strength` is reckoned."] = field(
        default=None, compare=False
    )

    # Init-only, since `dataclasses.fields` and `asdict` are public output, and cannot be told to leave a field out.
    _origin: InitVar[Origin] = Origin()

    def __post_init__(self, origin: Origin) -> None:
        object.__setattr__(self, "_origin", origin)

    def to_pandas(self) -> pd.DataFrame:
        """A row for each member and then each connector: `node`, `role`, from a database `element_id`, and `score`.

        It reads no graph. For degrees, ties and paths, take `pandas.DataFrame(graph.explain(community))`.
        """
        refs = member_refs(self) + connector_refs(self)
        columns: dict[str, list[Any]] = {"node": [ref.name for ref in refs], "role": roles(self, refs)}
        if any(ref.element_id for ref in refs):
            columns["element_id"] = [ref.element_id for ref in refs]
        columns["score"] = [*scores_of(self), *[None] * len(self.connectors)]
        table: pd.DataFrame = optional("pandas", "pandas").DataFrame(columns)
        return table

    def _repr_html_(self) -> str:
        return _notebook_html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(_in_brief(self))


@dataclass(frozen=True)
class Alerts:
    """What became of the seed sets of a batch whose results were ranked as cases. Private."""

    seed_sets: tuple[SeedSet, ...]
    without_case: tuple[SeedSet, ...]
    failed: tuple[tuple[SeedSet, Notice], ...]
    questions: tuple[Origin, ...]  # of a result for each choice of options
    ranking: tuple[tuple[str, Any], ...]  # the options of `cases`
    case_count: int


@dataclass(frozen=True)
class Case:
    """One thing to look into: a community that `discover` has found, or the results of a batch that overlap."""

    id: Annotated[str, "The id that a write with the same `merge` gives it when it is new."]
    seeds: Annotated[Nodes, "The seeds that led to it."]
    nodes: Annotated[Nodes, "Its members. A weak result adds none to a clear one's."]
    verdict: Annotated[str | None, "The verdict of its strongest result."]
    strength: Annotated[float | None, "The strength of that result, in the unit of weight of all the cases."]

    _community: InitVar[Community | None] = None  # the same set, as a result
    _scan: InitVar[Origin | None] = None  # what was asked, if `discover` found it
    _alerts: InitVar[Alerts | None] = None  # the same, if it is from a batch

    def __post_init__(self, community: Community | None, scan: Origin | None, alerts: Alerts | None) -> None:
        object.__setattr__(self, "_community", community)
        object.__setattr__(self, "_scan", scan)
        object.__setattr__(self, "_alerts", alerts)


class Cases(list[Case]):
    """What `discover` and `cases` return. It knows its question even if it is empty."""

    scan: Origin | None = None
    alerts: Alerts | None = None

    def __getitem__(self, which: Any) -> Any:
        """A slice has a card too."""
        found = super().__getitem__(which)
        return Cases(found) if isinstance(which, slice) else found

    def _repr_html_(self) -> str:
        return _notebook_html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(_in_brief(self))


class Scales(list[Community]):
    """What `explore` returns."""

    def _repr_html_(self) -> str:
        return _notebook_html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(_in_brief(self))


@dataclass(frozen=True)
class Change:
    """A write, a refresh or a clear of a label: who asked what, and who joined and left."""

    label: Annotated[str, "The label, or the property that was written alone."]
    written_at: Annotated[datetime.datetime, "The server's time."]
    user: Annotated[str | None, "The database's user, who for a job is the worker's; null on a server without logins."]
    method: Annotated[str | None, "Null for a clear, and for results of several methods."]
    seeds: Annotated[Nodes, "The seeds of the question."]
    settings: Annotated[
        dict[str, Any],
        "The options of the graph, the method and the write, and the `member_labels` that `via` took from the seeds. "
        "If results of different methods or options were written together, its `parts` has what differs.",
    ]
    node_count: Annotated[int, "How many members there were afterwards."]
    joined: Annotated[Nodes, "The nodes that became members."]
    left: Annotated[Nodes, "The nodes that are members no longer."]
    operation: Annotated[str, "`write`, `refresh` or `clear`."] = "write"
    number: Annotated[int | None, "Its place in the label's history, from 1; null if it changed nothing."] = None
    captions: Annotated[dict[str, str], "What nodes with no key were called then."] = field(default_factory=dict)
    warnings: Annotated[tuple[str, ...], "The texts of its warnings."] = field(default=(), compare=False)
    moved: Annotated[Nodes, "The members who stayed, and went over to another community."] = ()
    failed: Annotated[Nodes, "The seeds that gave no answer, and keep the members that they had."] = ()


class MemberCount(int):
    """What a write returns: the number of members, with the names of those who `joined`, `left` and `moved`."""

    joined: tuple[Any, ...] = ()
    left: tuple[Any, ...] = ()
    moved: tuple[Any, ...] = ()


@dataclass(frozen=True)
class Link:
    """One fact that ties a node to one other in the set: a thing that the two share, or a relationship between them."""

    other: Annotated[Any, "The other node."]
    thing: Annotated[Any, "What the two share; null for a relationship. In a connector's links it is the connector."]
    type: Annotated[
        str,
        "The relationship's type. For a thing it is that of the one by which this row's member has it, or else by "
        "which `other` does. For a value it is the property.",
    ]
    outgoing: Annotated[bool | None, "Whether the relationship points at `other`; null for a thing, and in memory."]
    properties: Annotated[dict[str, Any], "Those asked for that the relationship has."]


@dataclass(frozen=True)
class Reason:
    """Why a node is in a community, or near it: a row of `explain`."""

    node: Annotated[Any, "A node of the set, or one of the ten outsiders most tied to it."]
    labels: Annotated[tuple[str, ...], "Its labels."]
    role: Annotated[str, "`seed`, `member`, `connector`, or `near` for an outsider."]
    degree: Annotated[float | None, "Its weight in the graph as defined; null for an outsider too large to read."]
    share_inside: Annotated[float | None, "The share of that which goes into the set."]
    ties: Annotated[dict[str, float], "Its weight into the set, by relationship type, which in memory is empty text."]
    path: Annotated[Nodes, "A shortest path inside the set, from a seed. An outsider has none."]
    shared: Annotated[Nodes, "With `via`, the things that it shares with members. A value is text."] = ()
    evidence: Annotated[str, "Its first `links` in words, which may change. Each clause is true by itself."] = ""
    score: Annotated[float | None, "A member's, from the result's `scores`."] = None
    properties: Annotated[dict[str, Any], "Those asked for; null where it lacks one."] = field(default_factory=dict)
    links: Annotated[tuple[Link, ...], "The facts that tie it to the set, one pair at a time."] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older pickle lacks `properties`, whose default the class cannot hold."""
        self.__dict__.update({"properties": {}} | state)


@dataclass(frozen=True)
class NodeRef:
    """A node whose name was resolved before, and must not be taken for a namesake.

    With an element id, it is the node there, provided that `key_property` still gives it this name. Without one, the
    name must be certain to belong to one node.
    """

    name: Any
    element_id: str | None = None
    key_property: str | None = None

    def __repr__(self) -> str:
        return repr(self.name)


def _in_brief(result: Community | Case | Cases | Scales) -> str:
    """A notebook stores this text beside the HTML, so it must not list a large result whole."""
    if isinstance(result, list):
        rest = [f"and {len(result) - MOST_PRINTED:,} more"] if len(result) > MOST_PRINTED else []
        return "[" + ",\n ".join([*map(_in_brief, result[:MOST_PRINTED]), *rest]) + "]"
    brief = reprlib.Repr()
    brief.maxtuple, brief.maxstring, brief.maxother = 50, 80, 400
    shown = (f"{entry.name}={brief.repr(getattr(result, entry.name))}" for entry in dataclasses.fields(result))
    return f"{type(result).__name__}({', '.join(shown)})"


_notebook_html: Callable[[Community | Cases | Scales], str] = repr


def draw_with(notebook_html: Callable[[Community | Cases | Scales], str]) -> None:
    """Hand all results, unpickled ones too, the means to draw themselves in a notebook."""
    global _notebook_html
    _notebook_html = notebook_html


def origin_of(community: Community) -> Origin:
    origin: Origin = getattr(community, "_origin", Origin())  # which mypy does not know to be kept
    return origin


def as_community(result: Community | Case) -> Community:
    """A case as one result. `dataclasses.replace` may have changed its nodes."""
    if not isinstance(result, Case):
        return result
    community: Community | None = getattr(result, "_community", None)
    if community is None:
        raise SimpleLocalError(Notice("case_without_results"))
    return community if community.nodes == result.nodes else dataclasses.replace(community, nodes=result.nodes)


def scan_of(result: object) -> Origin | None:
    """What was asked, if it is the list from `discover` or one of its cases."""
    scan: Origin | None = result.scan if isinstance(result, Cases) else getattr(result, "_scan", None)
    return scan


def alerts_of(result: object) -> Alerts | None:
    """What became of the batch, if it is the list from `cases` or one of its cases."""
    alerts: Alerts | None = result.alerts if isinstance(result, Cases) else getattr(result, "_alerts", None)
    return alerts


def is_found(community: Community) -> bool:
    """Whether its run stands behind its nodes. A result that was stored without a verdict is taken at its word."""
    return community.verdict not in (NONE, UNKNOWN)


def is_cut_short(community: Community) -> bool:
    return community.stop_reason != "converged"


def is_unknown(community: Community) -> bool:
    """Whether its run ended before it could tell. A stored result may have the verdict `none` for that."""
    return is_cut_short(community) and not is_found(community)


def why_cut_short(community: Community) -> Notice:
    if community.warnings:
        return Notice("several", notices=list(community.warnings))
    return Notice("stopped_by", option=community.stop_reason)


def member_refs(community: Community) -> list[NodeRef]:
    """A reference for each of `nodes`, which `dataclasses.replace` may have changed since the run."""
    origin = origin_of(community)
    return _refs(community.nodes, origin.names, origin.element_ids, origin.key_property)


def keys_of(community: Community) -> Sequence[Any]:
    """For each of `nodes`, its key, or else its element id. A community's id is made of these."""
    origin = origin_of(community)
    keys = dict(zip(origin.names, origin.keys, strict=False))
    return [keys.get(name, name) for name in community.nodes] if keys else community.nodes


def scores_of(community: Community) -> Sequence[float | None]:
    """One for each of `nodes`. They are None in an old pickle, and if `dataclasses.replace` has changed the nodes."""
    return community.scores if len(community.scores) == len(community.nodes) else [None] * len(community.nodes)


def best_first(community: Community) -> list[int]:
    """The positions of `nodes` by falling score. Scores that differ only by rounding go by name."""
    scores = list(map(rounded, scores_of(community)))
    return sorted(range(len(scores)), key=lambda i: -scores[i])


def rounded(figure: float | None) -> float:
    """Without the last digits, which depend on the order of rows."""
    return float(f"{figure or 0:.8e}")


def listing_order(community: Community) -> Sequence[int]:
    """The positions of `nodes` as lists and rows give them: best first where that was asked for, and else by name."""
    return best_first(community) if is_ranking(community) else range(len(community.nodes))


def is_ranking(community: Community) -> bool:
    return "limit" in dict(origin_of(community).settings)


def refs_of(names: Sequence[Any], element_ids: Sequence[str], key_property: str | None = None) -> list[NodeRef]:
    """The nodes of a graph in memory have no element ids."""
    return [NodeRef(name, element_id, key_property) for name, element_id in zip_longest(names, element_ids)]


def seed_refs(community: Community) -> list[NodeRef]:
    """In the order of their names."""
    origin = origin_of(community)
    refs = refs_of(origin.seeds, origin.seed_element_ids, origin.key_property)
    return [refs[i] for i in sort_order(origin.seeds)]


def connector_refs(community: Community) -> list[NodeRef]:
    origin = origin_of(community)
    return _refs(community.connectors, origin.connector_names, origin.connector_element_ids, origin.key_property)


def roles(community: Community, refs: Sequence[NodeRef]) -> list[str]:
    """`refs` are those of the members, and then of any examples and connectors."""
    origin = origin_of(community)
    seed_ids, seed_names = set(origin.seed_element_ids), set(origin.seeds)
    found = []
    for i, ref in enumerate(refs):
        is_seed = ref.element_id in seed_ids if ref.element_id else ref.name in seed_names
        found.append("seed" if is_seed else "member" if i < len(community.nodes) else "connector")
    return found


def _refs(
    wanted: Sequence[Any], names: Sequence[Any], element_ids: Sequence[str], key_property: str | None
) -> list[NodeRef]:
    if wanted == names:
        return [NodeRef(name, id, key_property) for name, id in zip(wanted, element_ids, strict=True)]
    unused: dict[Any, list[str]] = defaultdict(list)
    for name, element_id in zip(reversed(names), reversed(element_ids), strict=True):
        unused[name].append(element_id)
    return [NodeRef(name, unused[name].pop(), key_property) if unused[name] else NodeRef(name) for name in wanted]


def sort_order(names: Sequence[Any]) -> list[int]:
    """The positions of the names from first to last, also where they are of several types."""
    positions = range(len(names))
    try:
        return sorted(positions, key=names.__getitem__)
    except TypeError:
        return sorted(positions, key=lambda i: _mixed_key(names[i]))


def _mixed_key(name: Any) -> tuple[str, Any]:
    """Numbers first, and then type by type."""
    if isinstance(name, int | float):
        return "", name
    return type(name).__name__, name if type(name) is str else repr(name)


def in_order(names: Sequence[Any]) -> tuple[Any, ...]:
    try:
        return tuple(sorted(names))
    except TypeError:
        return tuple(sorted(names, key=_mixed_key))


def community_id(nodes: Iterable[Any]) -> str:
    """Short text that depends on the members alone. It is stored, so the recipe must never change."""
    names = (as_text(name) if is_temporal(name) else name for name in nodes)  # as a resumed file has them
    return hashlib.sha256("\n".join(sorted(map(ascii, names))).encode()).hexdigest()[:12]
