"""From a filter's tree to Cypher that holds none of the user's text but quoted names."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple, cast

from lark import Token, Tree

from ..._errors import nearest
from ..._notices import Notice
from ..._values import LARGEST_INTEGER, JavaTemporal, is_storable_text, is_uuid_text
from ..names import quote
from .clashes import Test, as_alternatives
from .condition import VARIABLE, Condition
from .syntax import FilterText

Node = Tree[Token]

OPERATORS = {"within": "IN", "starts_with": "STARTS WITH", "ends_with": "ENDS WITH", "contains": "CONTAINS"}
NULL_TESTS = {"is_null": "IS NULL", "is_not_null": "IS NOT NULL"}
LABEL_JOINS = {"any_label": "|", "all_labels": "&"}
FUNCTIONS = ("date", "datetime", "localdatetime", "time", "localtime")
MOST_DOUBTED_TESTS = 12  # With more, planning would be slow, so any clash is taken to decide the outcome.
EQUALITIES = ("=", "<>", "IN")
KEYWORDS = {"true": True, "false": False, "null": None}
ESCAPES = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f", "'": "'", '"': '"', "\\": "\\"}


@dataclass(frozen=True)
class Constant:
    value: Any


class Operand(NamedTuple):
    node: Node
    term: str | Constant
    cypher: str


def translate(text: str, option: str, variable: str, parameters: Mapping[str, Any]) -> Condition:
    source = FilterText(text, option, variable)
    tree = source.parse()
    condition = _Translator(source, parameters).condition_of(tree)
    if len(list(tree.find_pred(_is_a_test))) > MOST_DOUBTED_TESTS:
        return condition
    return replace(condition, doubting=_Translator(source, parameters, doubts=True).condition_of(tree).template)


class _Translator:
    """With `doubts`, a test that meets unlike types is null, where Neo4j would make an equality false."""

    def __init__(self, source: FilterText, parameters: Mapping[str, Any], doubts: bool = False) -> None:
        self._source, self._parameters, self._doubts = source, parameters, doubts
        self._arguments: dict[str, Any] = {}
        self._properties: list[str] = []
        self._tested_for_null: list[str] = []
        self._labels: list[str] = []
        self._dates: list[str] = []
        self._tests: list[Test] = []
        self._samples: dict[str, Any] = {}

    def condition_of(self, tree: Node) -> Condition:
        template = self._truth(tree)
        return Condition(
            option=self._source.option,
            template=template,
            arguments=self._arguments,
            properties=tuple(dict.fromkeys(self._properties)),
            tested_for_null=tuple(self._tested_for_null),
            labels=tuple(dict.fromkeys(self._labels)),
            dates=tuple(self._dates),
            tests=tuple(self._tests),
            samples=self._samples,
            may_pass_by_clash=_may_pass_by_clash(tree),
            doubting="null",
        )

    def _truth(self, node: Node) -> str:
        """Cypher for a node that stands where true, false or null is needed."""
        term = self._term(node)
        is_other_constant = isinstance(term, Constant) and not isinstance(term.value, bool | None)
        if is_other_constant or _ungrouped(node).data in ("list_of", "call"):
            raise self._source.outside_subset(node.meta.start_pos, Notice("condition_needed"))
        return self._cypher(term)

    def _cypher(self, term: str | Constant) -> str:
        if isinstance(term, str):
            return term
        name = f"{self._source.option}_{len(self._arguments)}"
        self._arguments[name] = term.value
        return f"${name}"

    def _term(self, node: Node) -> str | Constant:
        """A value that is known now, or else Cypher that can stand as an operand anywhere."""
        kind = str(node.data)
        parts = [child for child in node.children if isinstance(child, Tree)]
        tokens = [child for child in node.children if isinstance(child, Token)]
        if kind == "conjunction":
            return _joined("AND", list(map(self._truth, parts)))
        if kind == "disjunction":
            return self._disjunction(parts)
        if kind in OPERATORS:
            return self._operation(OPERATORS[kind], *parts)
        if kind in NULL_TESTS:
            self._tested_for_null += filter(None, [self._property_in(parts[0])])
            return f"({self._cypher(self._term(parts[0]))} {NULL_TESTS[kind]})"
        if kind in LABEL_JOINS:
            self._labels += (labels := [self._name(token) for token in tokens[1:]])
            return f"({self._variable(tokens[0])}:{LABEL_JOINS[kind].join(map(quote, labels))})"
        match kind:
            case "group":
                return self._term(parts[0])
            case "negated":
                return f"(NOT {self._truth(parts[0])})"
            case "comparison":
                return self._comparison(parts, tokens)
            case "property_of":
                self._properties.append(name := self._name(tokens[1]))
                return f"{self._variable(tokens[0])}.{quote(name)}"
            case "list_of":
                return self._list(parts)
            case "call":
                return self._call(tokens[0], parts[0])
            case "number":
                return Constant(self._number(tokens))
            case "string":
                return Constant(self._string(tokens[0]))
            case "keyword":
                return Constant(KEYWORDS[tokens[0].casefold()])
            case _:
                return Constant(self._parameter(tokens[0]))

    def _comparison(self, operands: list[Node], comparators: list[Token]) -> str:
        for middle in operands[1:-1]:  # The server writes it out twice, so nested chains would double at each level.
            if any(middle.find_data("comparison")):
                raise self._source.error(middle.meta.start_pos, Notice("comparison_in_chain"))
        pairs = pairwise(map(self._operand, operands))
        tests = [self._test(left, str(sign), right) for sign, (left, right) in zip(comparators, pairs, strict=True)]
        return _joined("AND", tests)

    def _operation(self, operator: str, left: Node, right: Node) -> str:
        subject, other = self._operand(left), self._operand(right)
        if operator == "IN" and isinstance(other.term, Constant) and not isinstance(other.term.value, list | None):
            raise self._source.error(right.meta.start_pos, Notice("in_needs_list", value=other.term.value))
        return self._test(subject, operator, other)

    def _disjunction(self, branches: list[Node]) -> str:
        earlier, truths, tests = self._tests, [], []
        for branch in branches:
            self._tests = []
            truths.append(self._truth(branch))
            tests.append(self._tests)
        self._tests = earlier + as_alternatives(tests)
        return _joined("OR", truths)

    def _operand(self, node: Node) -> Operand:
        term = self._term(node)
        return Operand(node, term, self._cypher(term))

    def _test(self, left: Operand, operator: str, right: Operand) -> str:
        """Cypher for it. If it is of a property, it is noted too."""
        if operator in EQUALITIES:
            left, right = self._beside_uuids(left, right), self._beside_uuids(right, left)
        cypher = f"({left.cypher} {operator} {right.cypher})"
        stored, other = (left, right) if self._property_in(left.node) else (right, left)
        name = self._property_in(stored.node)
        others = self._samples_of(other) if operator == "IN" and other is right else [other.cypher]
        if name is None or not others or any(other.node.find_pred(_is_a_test)):
            return cypher
        value = f"head([] + {stored.cypher})" if operator == "IN" and stored is right else stored.cypher
        written = f"{self._source.variable}.{name if name.isidentifier() else quote(name)}"
        self._tests.append(test := Test(written, value, tuple(others)))
        return f"(CASE WHEN {test.clashes} THEN null ELSE {cypher} END)" if self._doubts else cypher

    def _samples_of(self, items: Operand) -> list[str]:
        """Cypher for one item of each type in a list."""
        if not isinstance(items.term, Constant):
            return [f"head([] + {items.cypher})"]
        by_type = {_type_of(item): item for item in items.term.value or () if item is not None}
        samples = {f"{items.cypher.removeprefix('$')}_{i}": item for i, item in enumerate(by_type.values())}
        self._samples |= samples
        return [f"${name}" for name in samples]

    def _beside_uuids(self, stored: Operand, other: Operand) -> Operand:
        """A UUID is given as its text, which older servers can take too. So a native one is compared by its text."""
        values = other.term.value if isinstance(other.term, Constant) else None
        if not self._property_in(stored.node) or not any(map(is_uuid_text, _as_list(values))):
            return stored
        as_text = "CASE WHEN valueType(item) STARTS WITH 'UUID' THEN toString(item) ELSE item END"
        each = f"[item IN [] + {stored.cypher} | {as_text}]"
        return stored._replace(cypher=f"(CASE WHEN {stored.cypher} IS :: LIST<ANY> THEN {each} ELSE head({each}) END)")

    def _property_in(self, node: Node) -> str | None:
        """Its name, if the node is just a property."""
        node = _ungrouped(node)
        return self._name(cast(Token, node.children[1])) if node.data == "property_of" else None

    def _list(self, items: list[Node]) -> str | Constant:
        terms = list(map(self._term, items))
        values = [term.value for term in terms if isinstance(term, Constant)]
        return Constant(values) if len(values) == len(terms) else f"[{', '.join(map(self._cypher, terms))}]"

    def _call(self, function: Token, argument: Node) -> str:
        name = function.lower()
        if name not in FUNCTIONS:
            raise self._source.outside_subset(function.start_pos or 0, Notice("function_not_allowed"))
        term = self._term(argument)
        if not isinstance(term, Constant) or isinstance(term.value, int | float | list):
            raise self._source.error(argument.meta.start_pos, Notice("temporal_needs_text", name=name))
        is_java_date = isinstance(term.value, JavaTemporal) and term.value.kind == "LocalDate"
        if type(term.value) is datetime.date or is_java_date:  # datetime() takes no date, but its text
            term = Constant(term.value.isoformat())
        self._dates.append(call := f"{name}({self._cypher(term)})")
        return call

    def _variable(self, token: Token) -> str:
        if self._name(token) != self._source.variable:
            raise self._source.error(token.start_pos or 0, Notice("unknown_variable", variable=self._source.variable))
        return VARIABLE

    def _name(self, token: Token) -> str:
        name = _unquoted(token)
        if not name:
            raise self._source.error(token.start_pos or 0, Notice("empty_name_in_filter"))
        return name

    def _parameter(self, token: Token) -> Any:
        name = _unquoted(token[1:])
        if name not in self._parameters:
            problem = Notice("parameter_missing", name=name, meant=nearest(name, self._parameters))
            raise self._source.error(token.start_pos or 0, problem)
        return self._parameters[name]

    def _number(self, tokens: list[Token]) -> float:
        text, position = "".join(tokens), tokens[0].start_pos or 0
        is_float = "x" not in text and re.search("[.eE]", text)
        try:
            number = float(text) if is_float else int(text, 0)
        except ValueError:
            raise self._source.error(position, Notice("not_a_number_literal")) from None
        if not (math.isfinite(number) if is_float else -LARGEST_INTEGER - 1 <= number <= LARGEST_INTEGER):
            raise self._source.error(position, Notice("number_too_large"))
        return number

    def _string(self, token: Token) -> str:
        start = token.start_pos or 0

        def unescape(match: re.Match[str]) -> str:
            if match["code"]:
                return chr(int(match["code"], 16))
            if match["mark"] not in ESCAPES:
                raise self._source.error(start + 1 + match.start(), Notice("unknown_escape"))
            return ESCAPES[match["mark"]]

        text = re.sub(r"\\(?:u(?P<code>[0-9a-fA-F]{4})|(?P<mark>.))", unescape, token[1:-1], flags=re.DOTALL)
        text = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")  # joins escaped pairs
        if not is_storable_text(text):
            raise self._source.error(start, Notice("half_a_character"))
        return text


def _joined(connective: str, truths: list[str]) -> str:
    """In halves, since the server nests a chain as deep as it is long, and one of 200 overflows its stack."""
    if len(truths) == 1:
        return truths[0]
    middle = len(truths) // 2
    return f"({_joined(connective, truths[:middle])} {connective} {_joined(connective, truths[middle:])})"


def _is_a_test(node: Node) -> bool:
    return node.data in ("comparison", *OPERATORS)


def _may_pass_by_clash(node: Node) -> bool:
    """Of unlike types only <> is true. Any other test needs something to turn its outcome, which AND and OR do not."""
    node = _ungrouped(node)
    parts = [child for child in node.children if isinstance(child, Tree)]
    if node.data in ("conjunction", "disjunction"):
        return any(map(_may_pass_by_clash, parts))
    return "<>" in node.children or any(any(part.find_pred(_is_a_test)) for part in parts)


def _type_of(value: Any) -> tuple[Any, ...]:
    """Values of different types in Cypher give different results."""
    return type(value), getattr(value, "kind", None), getattr(value, "tzinfo", None) is None


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _unquoted(name: str) -> str:
    return name[1:-1].replace("``", "`") if name.startswith("`") else str(name)


def _ungrouped(node: Node) -> Node:
    while node.data == "group" and isinstance(node.children[0], Tree):
        node = node.children[0]
    return node
