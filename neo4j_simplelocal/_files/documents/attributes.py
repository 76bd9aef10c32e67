"""Which attribute names a node, and which is an edge's weight or type: the same rules for every format."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..._checks import NOT_IN_CYPHER
from ..._errors import SimpleLocalError, nearest
from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..numbers import Weights
from ..reading import Entry, Reading, means_no_column, node_alone, offer_types
from ..tables.cells import is_number
from ..text import Source

if TYPE_CHECKING:
    import networkx as nx

# The line or 0, a node's id or an edge's source, an edge's target, and the attributes that are not empty.
Element = tuple[int, str, str | None, dict[str, str]]
Nodes = Mapping[str, Mapping[str, str]]  # their attributes, by their ids

GENERATED = re.compile(r"n[0-9]+(?:::n[0-9]+)*")  # as igraph, yEd and APOC write ids


class Format(NamedTuple):
    name: str
    naming: tuple[str, ...] = ("name", "label")  # the attributes that may name a node, the likeliest first
    numbers_nodes: bool = False  # Its writers number the nodes, so that an id which is a number is no name.
    default_weight: float | None = None
    decimal: str | None = "point"  # None: a spreadsheet may have saved it


APOC = Format("an APOC export", naming=(), decimal=None)


def read(source: Source, options: FileOptions, format: Format, elements: Iterable[Element]) -> Reading:
    source.check_fits_in_memory()
    elements = list(elements)
    nodes = {id: values for _, id, head, values in elements if head is None}
    edges = [element for element in elements if element[2] is not None]
    naming, attributes = _naming(source, options, format, nodes), list({name: 0 for edge in edges for name in edge[3]})
    weight, kind = _weight(source, options, edges, attributes), _chosen(source, options, "type_column", attributes)
    named, weighted = repr(naming) if naming else "ids", f"the weight in {weight!r}" if weight else "no weight"
    source.note(Notice("document_read", format=format.name, named=named, weight=weighted))
    for name in [name for name in attributes if headings.is_type(name) or name == "label"][:1]:
        offer_types(source, options, name)
    if nodes and (unknown := next((end for edge in edges for end in edge[1:3] if end and end not in nodes), None)):
        if naming:
            raise source.error(None, Notice("node_undeclared", node=unknown[:40]))
        source.guess(Notice("end_undeclared", id=unknown[:40]))
    names = {id: values[naming] for id, values in nodes.items()} if naming else {}
    default = format.default_weight if options.default_weight is None else options.default_weight
    texts = (edge[3].get(weight or "", "") for edge in edges)
    weights = Weights(source, options.decimal or format.decimal, default, lambda: texts)

    def entries() -> Iterator[Entry]:
        yield from (node_alone(0, names.get(id, id)) for id in nodes if options.two_mode != "yes")  # It has no side.
        for line, tail, head, values in edges:
            tail, head = names.get(tail, tail), names.get(str(head), str(head))
            try:
                value = weights.read(values.get(weight, ""), line) if weight else None
            except SimpleLocalError as error:
                error.args = (Notice("of_edge", error=error, tail=tail[:40], head=head[:40]),)
                raise
            yield line, tail, head, value, values.get(kind or "")

    return Reading(entries)


def _naming(source: Source, options: FileOptions, format: Format, nodes: Nodes) -> str | None:
    """Ids that a program made up give way to names, if each node has its own."""
    attributes, given = {name.casefold(): name for values in nodes.values() for name in values}, options.key_attribute
    if given == "id":
        return None
    if given and given.casefold() not in attributes:
        raise source.error(None, Notice("no_node_attribute", given=given, meant=nearest(given, attributes.values())))
    present = [attributes[name] for name in ([given.casefold()] if given else format.naming) if name in attributes]
    fit = [name for name in present if not _fault(nodes, name)]
    if given and not fit:
        raise source.error(None, Notice("key_attribute_unfit", fault=_fault(nodes, present[0])))
    are_numbers = format.numbers_nodes and all(id.removesuffix(".0").isdecimal() for id in nodes)
    if given or not present or not (are_numbers or all(map(GENERATED.fullmatch, nodes))):
        return fit[0] if given else None
    if not fit:
        source.guess(Notice("named_by_ids_since", fault=_fault(nodes, present[0])))
        return None
    wants_numbers = options.key_type == "integer" and not all(is_number(one[fit[0]]) for one in nodes.values())
    return None if wants_numbers else fit[0]


def _fault(nodes: Nodes, attribute: str) -> str | None:
    if lacking := next((id for id, values in nodes.items() if attribute not in values), None):
        return f"the node {lacking[:40]!r} has no {attribute!r}"
    name, count = Counter(values.get(attribute, "") for values in nodes.values()).most_common(1)[0]
    return f"{count:,} nodes have {name[:40]!r} as their {attribute!r}" if count > 1 else None


def _chosen(source: Source, options: FileOptions, option: str, names: list[str]) -> str | None:
    if (given := getattr(options, option)) is None or means_no_column(given):
        return None
    if (position := headings.find(names, given)) is None:
        raise source.error(None, Notice("no_edge_attribute", given=given, meant=nearest(given, names), option=option))
    return names[position]


def _weight(source: Source, options: FileOptions, edges: Sequence[Element], names: list[str]) -> str | None:
    if options.weight_column:
        return _chosen(source, options, "weight_column", names)
    numeric = [name for name in names if name != "id" and all(is_number(edge[3].get(name, "")) for edge in edges)]
    best = headings.likeliest_weights([name for name in names if name in numeric or "weight" in name.lower()])
    if len(best) > 1:
        answers = [{"weight_column": name} for name in (*best, "none")]
        raise source.question(None, Notice("which_weight_column", columns=", ".join(map(repr, best))), answers)
    if numeric and not best:
        source.note(Notice("weight_unused", column=" or ".join(map(repr, numeric[:4]))))
    return best[0] if best else None


def as_text(value: Any) -> str:
    """A value of JSON or GML as a table would have it."""
    text = "" if value is None else json.dumps(value) if isinstance(value, dict) else str(value)
    if re.search(NOT_IN_CYPHER, text):
        raise ValueError(f"{text[:40]!r} is not valid text")
    return text


def as_texts(values: Mapping[Any, Any]) -> dict[str, str]:
    return {as_text(name): text for name, value in values.items() if (text := as_text(value))}


def elements_of(graph: nx.Graph[Any]) -> Iterator[Element]:
    """Of a graph that NetworkX has read. It keeps a file's default values apart."""
    of_nodes, of_edges = (graph.graph.get(f"{kind}_default") or {} for kind in ("node", "edge"))
    for node, values in graph.nodes(data=True):
        yield 0, as_text(node), None, as_texts(of_nodes | values)
    for tail, head, values in graph.edges(data=True):
        yield 0, as_text(tail), as_text(head), as_texts(of_edges | values)
