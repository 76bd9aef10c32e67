"""Every option, declared once as a field of its group. The command line, the procedures and the jobs follow these."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, Self, cast

from ._checks import EVERY_LABEL, Kind, Option
from ._errors import SimpleLocalError, nearest
from ._notices import Notice

Names = tuple[str, ...] | None
Places = Mapping[str, Iterable[Option]]  # by what to tell a user of each, the options that other calls take

MAX_READS = 20_000_000
DEFAULT_EPSILON = 0.1
DAMPING, SWEEP_DAMPING = 0.85, 0.99  # of the walk for a ranking, and for a cut
MOST_THROUGH = 8  # labels. The ways through them grow with the number of their orders.
CASE_MERGE = 0.5  # `merge` for cases, unless it is given
DEFAULT_LABEL, DEFAULT_TYPE, DEFAULT_KEY = "Node", "LINK", "id"


def option(kind: Kind, help: str, example: Any = None, default: Any = None, **limits: Any) -> Any:
    return field(default=default, metadata={"option": Option(kind, help, example, default=default, **limits)})


def choice(help: str, *choices: str, default: str | None = None) -> Any:
    return option("choice", help, choices[-1], default, choices=choices)


@cache
def _declared(group: type) -> list[Option]:
    return [one.metadata["option"]._replace(name=one.name) for one in fields(group) if one.metadata]


@dataclass(frozen=True, kw_only=True)
class Options:
    """Checked values. A field that is no `option` stays at its default in this group."""

    @classmethod
    def declared(cls, *, without: Collection[str] = ()) -> list[Option]:
        return [one for one in _declared(cast(type, cls)) if one.name not in without]

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> Self:
        """From options of every kind."""
        return cls(**{one.name: one.check(given[one.name]) for one in cls.declared() if one.name in given})

    @classmethod
    def of(cls, given: Mapping[str, Any], *, without: Collection[str] = ()) -> Self:
        """From the keywords of a call in Python, which may hold no others."""
        known = [one.name for one in cls.declared(without=without)]
        for key in given:
            if key not in known:
                raise SimpleLocalError(unknown(key, known, IN_PYTHON))
        return cls.among(given)

    def settings(self) -> dict[str, Any]:
        """The options that have a value."""
        values = {one.name: getattr(self, one.name) for one in self.declared()}
        return {name: value for name, value in values.items() if value not in (None, ())}

    def changed_settings(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {name: value for name, value in self.settings().items() if value != getattr(type(self), name)}


@dataclass(frozen=True, kw_only=True)
class WeightOptions(Options):
    default_weight: float | None = option("number", "The weight of a relationship that has none.", 1)


@dataclass(frozen=True, kw_only=True)
class AnyGraphOptions(WeightOptions):
    aggregation: str = choice(
        "Add up parallel relationships, or count each pair once, at its greatest weight.",
        "sum",
        "single",
        default="sum",
    )
    max_degree: int | None = option("integer", "Leave out nodes with more relationships than this.", 100, positive=True)


@dataclass(frozen=True, kw_only=True)
class GraphOptions(AnyGraphOptions):
    node_labels: Names = option("names", "Count only nodes that have one of these labels.", ["Client", "Phone"])
    relationship_types: Names = option("names", "Count only relationships of these types.", ["HAS", "PAID"])
    relationship_weight_property: str | None = option("name", "The property with a relationship's weight.", "amount")
    key_property: str | None = option("name", "Name nodes by this property instead of by element id.", "name")
    total_volume: float | None = option("number", "The sum of all degrees. Spares a scan.", 2_000_000, positive=True)
    node_filter: str | None = option("condition", "Count only nodes n for which this holds.", "NOT n:Closed")
    relationship_filter: str | None = option(
        "condition", "Count only relationships r for which this holds.", "r.amount > 200"
    )
    parameters: dict[str, Any] | None = option("values", "The values of the $names in the filters.", {"least": 200})
    type_weights: dict[str, float] | None = option(
        "weights", "Multiply the weights of these relationship types. Others keep theirs.", {"HAS": 3}
    )


@dataclass(frozen=True, kw_only=True)
class Budgets(Options):
    max_reads: int = option("integer", "Stop after examining so many relationships.", 100_000, MAX_READS, positive=True)
    timeout: float | None = option("number", "Stop after this many seconds.", 30, positive=True)


@dataclass(frozen=True, kw_only=True)
class MethodOptions(Budgets):
    keep: tuple[Any, ...] = ()
    exclude: tuple[Any, ...] = ()
    member_labels: Names = option("names", "Only nodes with these labels are members; others connect them.", ["Client"])
    via: Names = option(
        "names", "Tie members by the things with these labels that they share; '*' for any other node.", [EVERY_LABEL]
    )
    through: Names = option(
        "names", "Pass through nodes with these labels, which stand between members and their things.", ["Account"]
    )
    via_properties: Names = option(
        "names", "Tie members by their equal values of these properties. Each needs an index.", ["phone", "email"]
    )
    min_ties: int | None = option(
        "integer", "Count only pairs with this many shared things and direct relationships.", 2, positive=True
    )
    skip_missing: bool = option("flag", "Warn of seeds that the graph lacks, and go on without them.", True, False)

    @property
    def goes_by_things(self) -> bool:
        return goes_by_things(vars(self))

    def __post_init__(self) -> None:
        if len(self.through or ()) > MOST_THROUGH:
            raise SimpleLocalError(Notice("too_many_names", option="through", most=MOST_THROUGH))


def goes_by_things(settings: Mapping[str, Any]) -> bool:
    """Whether members are tied by what they share. Comments say "with `via`" for any of these options."""
    return any(map(settings.get, ("via", "through", "via_properties")))


@dataclass(frozen=True, kw_only=True)
class SteeredOptions(MethodOptions):
    keep: tuple[Any, ...] = option("nodes", "Nodes that the community must hold.", default=())
    exclude: tuple[Any, ...] = option("nodes", "Nodes that the community must not hold.", default=())


@dataclass(frozen=True, kw_only=True)
class DetectOptions(SteeredOptions):
    size: int | None = option("integer", "About how many members to expect.", 20, positive=True)


@dataclass(frozen=True, kw_only=True)
class ImproveOptions(SteeredOptions):
    delta: float | None = option("number", "The paper's locality δ: ε = f(R) + δ. Needs the graph's total volume.", 0.1)
    epsilon: float | None = option(
        "number", f"The cost ε of volume outside the reference set; {DEFAULT_EPSILON} if unset. More reads less.", 0.5
    )
    penalty: float = option("number", "The cost of volume dropped from the reference set.", 0.5, 0.0)
    update: str = choice("How α drops: to the optimum, or as in the paper.", "exact", "paper", default="exact")
    hops: int = option("integer", "First grow the reference set by this many steps.", 1, 0)


@dataclass(frozen=True, kw_only=True)
class PageRankOptions(MethodOptions):
    damping: float | None = option(
        "number",
        f"The chance that the walk goes on; {SWEEP_DAMPING} if unset, or {DAMPING} with a limit.",
        0.9,
        below=1,
    )
    tolerance: float = option("number", "The error allowed in a rank, per degree.", 0.001, 1e-4, positive=True)
    limit: int | None = option("integer", "Return this many members: those of highest PageRank.", 30, positive=True)

    @property
    def chosen_damping(self) -> float:
        return (DAMPING if self.limit else SWEEP_DAMPING) if self.damping is None else self.damping


@dataclass(frozen=True, kw_only=True)
class RelatedOptions(MethodOptions):
    limit: int = option("integer", "Return at most this many members, beside the seeds.", 50, 20, positive=True)
    seed_weights: tuple[float, ...] | None = option("numbers", "How much each seed counts, in their order.", [0.9])
    exclude: tuple[Any, ...] = option("nodes", "Counter-examples, which push their surroundings down.", default=())


@dataclass(frozen=True, kw_only=True)
class DiscoverOptions(MethodOptions):
    skip_missing: bool = False
    seed_filter: str | None = option(
        "condition", "Look only around the nodes n for which this holds.", "NOT n:Reviewed"
    )
    limit: int | None = option("integer", "Return only this many cases, the strongest.", 50, positive=True)
    exclude: tuple[Any, ...] = option("nodes", "Members that no case may hold, and things that tie nobody.", default=())


@dataclass(frozen=True, kw_only=True)
class CaseOptions(Options):
    merge: float | None = option(
        "number", "Take communities that overlap this much (Jaccard) as one.", CASE_MERGE, positive=True, below=1
    )
    min_strength: float | None = option(
        "number", "Take only results this strong. A batch's write has 1, for clear communities; 0 adds weak ones.", 1
    )


@dataclass(frozen=True, kw_only=True)
class WriteOptions(CaseOptions):
    write_label: str | None = option("name", "Put this label on the members, and take it off former members.", "Ring")
    write_property: str | None = option("name", "Put the ids of a member's communities in this property.", "rings")

    @property
    def name(self) -> str | None:
        """What the write is recorded as; None if none is asked for."""
        return self.write_label or self.write_property


@dataclass(frozen=True, kw_only=True)
class ExplainOptions(Options):
    explain: bool = option("flag", "Say why each node is in the set, and which outsiders are nearest.", True, False)
    properties: Names = option(
        "names", "Add these stored properties to the rows and links of the explanation.", ["name"]
    )


@dataclass(frozen=True, kw_only=True)
class FileOptions(WeightOptions):
    source_column: str | None = option(
        "column", "The column of an edge's source: its header or its number, or several with commas."
    )
    target_column: str | None = option("column", "The column of an edge's target.")
    weight_column: str | None = option("column", "The column of an edge's weight, or none.")
    type_column: str | None = None
    key_type: str | None = choice("Keep the file's keys as typed, or make them integers.", "text", "integer")
    key_attribute: str | None = option("name", "The attribute that names a node, such as label; id for the file's ids.")
    layout: str | None = choice("What a table's rows are.", "edges", "triples", "adjacency", "matrix")
    two_mode: str | None = choice("Whether a source and a target with one key are two nodes.", "yes", "no")
    header: str | None = choice("Whether the table has a header.", "yes", "no")
    delimiter: str | None = option("name", "Between fields: a character, or tab, comma, semicolon, pipe or space.")
    decimal: str | None = choice("The decimal mark of the weights.", "point", "comma")
    encoding: str | None = option("name", "The text encoding, such as cp1251.")
    sheet: str | None = option("name", "The sheet of a workbook.")

    def answering(self, settings: Mapping[str, Any]) -> Self:
        """With options whose names are known only at run time."""
        return replace(self, **settings)


@dataclass(frozen=True, kw_only=True)
class FileGraphOptions(FileOptions, AnyGraphOptions):
    """For a graph in memory."""


@dataclass(frozen=True, kw_only=True)
class LoadOptions(FileOptions):
    type_column: str | None = option("column", "The column of a relationship's type.")
    node_label: str | None = option("name", f"A label for all nodes. Those that get none have {DEFAULT_LABEL}.")
    relationship_type: str | None = option("name", f"The type of relationships with none; {DEFAULT_TYPE} if unset.")
    key_property: str | None = option("name", f"The property for a key; else its column's name, or {DEFAULT_KEY}.")
    replace: Names = option("names", "First delete the relationships of these types between the rows' ends.")
    update: bool = option(
        "flag", "Let the rows change stored values, where a load would otherwise be refused.", default=False
    )
    skip_missing: bool = option("flag", "Leave out the relationships whose end is none of the nodes.", default=False)
    columns: Names = option("names", "Keep only these columns as properties, beside the keys; or none.")
    key_column: str | None = option("column", "The column of nodes with the ids by which relationships name them.")
    label_column: str | None = option("column", "The column of a node's labels, or none.")
    array_delimiter: str | None = option("name", "Between the items of a list in a cell, if not a semicolon.")
    quote: str | None = choice("The quotation marks around a field.", "double", "single")


DATABASE = Option("name", "The database to use, if not NEO4J_DATABASE or the user's default.", name="database")
SCAN = "discover"  # the one method that takes no seeds
METHODS: Mapping[str, type[MethodOptions]] = {
    "detect": DetectOptions,
    "explore": DetectOptions,
    "improve": ImproveOptions,
    "pagerank": PageRankOptions,
    "related": RelatedOptions,
    SCAN: DiscoverOptions,
}
GROUPS: tuple[type[Options], ...] = (GraphOptions, *METHODS.values(), WriteOptions, ExplainOptions, LoadOptions)
EVERY = {DATABASE.name, *(one.name for group in GROUPS for one in group.declared())}
IN_PYTHON: Places = {
    "the graph, as in Neo4jGraph(driver, ...)": (DATABASE, *GraphOptions.declared()),
    **{method: group.declared() for method, group in METHODS.items()},
    "graph.write(result, label, ...)": WriteOptions.declared(),
    "graph.explain": ExplainOptions.declared(),
}


def unknown(key: str, known: Iterable[str], elsewhere: Places, spelling: Callable[[str], str] = str) -> Notice:
    """An option that belongs to another call is sent there, and not to whichever of this call's is most alike."""
    own = list(map(spelling, known))
    places: dict[str, list[str]] = defaultdict(list)
    for place, options in elsewhere.items():
        for one in options:
            places[spelling(one.name)].append(place)
    meant = nearest(key, [*own, *places])
    if meant is None:
        return Notice("no_such_option", key=key, known=", ".join(own))
    if meant in own:
        return Notice("option_misspelt", key=key, meant=meant)
    subject = "It" if meant == key else repr(meant)
    return Notice("option_elsewhere", key=key, subject=subject, place=" or ".join(places[meant]))
