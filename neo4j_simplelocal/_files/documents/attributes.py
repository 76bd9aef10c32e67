"""Which attribute names a node, and which is an edge's weight or type: the same rules for every format."""

from __future__ import annotations

import json
import pickle
import re
import tempfile
import weakref
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

from ..._checks import NOT_IN_CYPHER
from ..._errors import SimpleLocalError, nearest
from ..._notices import Notice
from ..._options import FileOptions
from .. import headings
from ..headings import Weightiness
from ..numbers import Weights
from ..questions import Question
from ..reading import Entry, Reading, is_unweighted, node_alone, offer_types
from ..tables.cells import counts_up, is_number
from ..text import Source

if TYPE_CHECKING:
    import networkx as nx

# The line or 0, a node's id or an edge's source, an edge's target, and the attributes that are not empty.
Element = tuple[int, str, str | None, dict[str, str]]

BATCH = 10_000
NUMBERED = re.compile(r"[0-9]+(?:\.0)?")
GENERATED = re.compile(r"n[0-9]+(?:::n[0-9]+)*")  # as igraph, yEd and APOC write ids


@dataclass(frozen=True)
class Format:
    name: str
    naming: tuple[str, ...] = ("name", "label")  # the attributes that may name a node, the likeliest first
    numbers_nodes: bool = False  # Its writers number the nodes, so that an id which is a number is no name.
    default_weight: float | None = None
    decimal: str | None = "point"  # None: a spreadsheet may have saved it


APOC = Format("an APOC export", naming=(), decimal=None)


class Survey:
    """One pass over the elements. They are kept in a temporary file for the next, as parsing them is slow."""

    def __init__(self, elements: Iterable[Element], naming: Iterable[str]) -> None:
        self.ids: dict[str, None] = {}
        self.names: dict[str, dict[str, str]] = defaultdict(dict)  # by attribute, and then by id
        self.node_attributes: set[str] = set()
        self.edge_attributes: Counter[str] = Counter()  # how many edges have each
        self.numbers: Counter[str] = Counter()  # and how many have a number there
        self.edges = 0
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._offsets: list[int] = []
        wanted, remaining = {name.casefold() for name in naming}, iter(elements)
        while batch := list(islice(remaining, BATCH)):
            self._offsets.append(self._file.tell())
            pickle.dump(batch, self._file)
            for element in batch:
                self._count(element, wanted)

    def _count(self, element: Element, naming: set[str]) -> None:
        _, id, head, values = element
        if head is None:
            self.ids[id] = None
            self.node_attributes.update(values)
            for name in values:
                if name.casefold() in naming:
                    self.names[name][id] = values[name]
            return
        self.edges += 1
        for name, text in values.items():
            self.edge_attributes[name] += 1
            self.numbers[name] += is_number(text)

    def elements(self) -> Iterator[Element]:
        for offset in self._offsets:
            self._file.seek(offset)
            yield from pickle.load(self._file)

    def naming_fault(self, attribute: str) -> str | None:
        names = self.names[attribute]
        if lacking := next((id for id in self.ids if id not in names), None):
            return f"the node {lacking[:40]!r} has no {attribute!r}"
        name, count = Counter(names.values()).most_common(1)[0]
        return f"{count:,} nodes have {name[:40]!r} as their {attribute!r}" if count > 1 else None


def read(source: Source, options: FileOptions, format: Format, elements: Iterable[Element]) -> Reading:
    given = options.key_attribute
    try:
        survey = Survey(elements, [given] if given else format.naming)
    except OSError as error:
        raise source.error(None, Notice("no_room_for_document", strerror=error.strerror)) from None
    naming = _given_naming(source, survey, given) if given else _find_naming(source, options, format, survey)
    weight = _find_weight(source, options, survey)
    kind = _chosen(source, options, "type_column", survey)
    named = f"by their {naming!r}" if naming else "by their ids"
    weighted = f"the weight in {weight!r}" if weight else "no weight"
    source.note(Notice("document_read", format=format.name, named=named, weight=weighted))
    for name in [name for name in survey.edge_attributes if headings.is_type(name) or name == "label"][:1]:
        offer_types(source, options, name)

    names = survey.names[naming] if naming else {}
    default = format.default_weight if options.default_weight is None else options.default_weight

    def all_weights() -> Iterator[str]:
        return (values.get(weight or "", "") for _, _, head, values in survey.elements() if head)

    weights = Weights(source, options.decimal or format.decimal, default, all_weights)

    if not naming:
        _doubt_undeclared(source, survey)

    def entries() -> Iterator[Entry]:
        for line, tail, head, values in survey.elements():
            if head is None:
                if options.two_mode != "yes":  # A node alone has no side.
                    yield node_alone(line, names.get(tail, tail))
                continue
            if names:
                if tail not in names or head not in names:
                    unknown = head if tail in names else tail
                    raise source.error(line, Notice("node_undeclared", node=unknown[:40]))
                tail, head = names[tail], names[head]
            try:
                value = weights.read(values.get(weight, ""), line) if weight else None
            except SimpleLocalError as error:
                if line:
                    raise
                raise SimpleLocalError(Notice("of_edge", error=error, tail=tail[:40], head=head[:40])) from None
            yield line, tail, head, value, values.get(kind) if kind else None

    return Reading(entries)


def _doubt_undeclared(source: Source, survey: Survey) -> None:
    if not survey.ids:
        return
    ends = (end for _, tail, head, _ in survey.elements() if head for end in (tail, head))
    if unknown := next((end for end in ends if end and end not in survey.ids), None):
        warn_of_undeclared(source, unknown)


def warn_of_undeclared(source: Source, id: str) -> None:
    source.guess(Notice("end_undeclared", id=id[:40]))


def _given_naming(source: Source, survey: Survey, given: str) -> str | None:
    attribute = given if given in survey.names else next(iter(survey.names), None)
    if given == "id":
        return None
    if attribute is None:
        raise source.error(None, Notice("no_node_attribute", given=given, meant=nearest(given, survey.node_attributes)))
    if fault := survey.naming_fault(attribute):
        raise source.error(None, Notice("key_attribute_unfit", fault=fault))
    return attribute


def _find_naming(source: Source, options: FileOptions, format: Format, survey: Survey) -> str | None:
    """Ids that a program made up give way to names, if each node has its own."""
    present = sorted(survey.names, key=lambda name: format.naming.index(name.casefold()))
    fit = [name for name in present if not survey.naming_fault(name)]
    are_numbers = all(map(NUMBERED.fullmatch, survey.ids))
    are_generated = all(map(GENERATED.fullmatch, survey.ids))
    if not present and survey.node_attributes and are_generated:
        source.note(Notice("other_node_attributes", attributes=sorted(survey.node_attributes)))
    if not present or (fit and all(id == name for id, name in survey.names[fit[0]].items())):
        return None
    are_names_numbers = fit and all(map(is_number, survey.names[fit[0]].values()))
    if options.key_type == "integer" and are_numbers and not are_names_numbers:
        return None
    if (are_numbers and format.numbers_nodes) or are_generated:
        if fit:
            return fit[0]
        source.guess(Notice("named_by_ids_since", fault=survey.naming_fault(present[0])))
    elif fit and fit[0] != "id":
        tell = source.guess if counts_up(list(survey.ids)) else source.note
        tell(Notice("named_by_ids", attribute=fit[0], settings={"key_attribute": fit[0]}))
    return None


def _chosen(source: Source, options: FileOptions, option: str, survey: Survey) -> str | None:
    given, names = getattr(options, option), list(survey.edge_attributes)
    if given is None:
        return None
    position = headings.find(names, given)
    if position is None:
        raise source.error(None, Notice("no_edge_attribute", given=given, meant=nearest(given, names), option=option))
    return names[position]


def _find_weight(source: Source, options: FileOptions, survey: Survey) -> str | None:
    if is_unweighted(options):
        return None
    if options.weight_column:
        return _chosen(source, options, "weight_column", survey)
    names = [
        name
        for name in survey.edge_attributes
        if headings.weightiness(name) in (Weightiness.PLAIN, Weightiness.USUAL) or survey.numbers[name] == survey.edges
    ]
    best = [names[i] for i in headings.likeliest_weights(names)]
    if len(best) > 1:
        answers = [{"weight_column": name} for name in (*best, "none")]
        raise Question(source, None, Notice("which_weight_attribute", attributes=best), answers)
    if best and headings.weightiness(best[0]) == Weightiness.COMPOUND:
        source.guess(Notice("weight_attribute_guessed", attribute=best[0]))
    if not best and (numeric := [name for name, count in survey.numbers.items() if count and name != "id"]):
        source.note(Notice("numeric_attributes_ignored", attributes=numeric))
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
    for node, values in graph.nodes(data=True):
        yield 0, as_text(node), None, as_texts(values)
    for tail, head, values in graph.edges(data=True):
        yield 0, as_text(tail), as_text(head), as_texts(values)


@contextmanager
def explaining(source: Source, kind: str) -> Iterator[None]:
    try:
        yield
    except (SimpleLocalError, MemoryError):
        raise
    except Exception as error:  # NetworkX lets through whatever a malformed file makes its code raise.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise source.error(None, Notice("invalid_document", kind=kind, cause=cause[:200])) from None
