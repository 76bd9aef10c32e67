"""Every option, declared once. Python, the command line, the procedures and the jobs only translate these."""

from __future__ import annotations

import json
import math
import re
import shlex
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

from ._errors import SimpleLocalError, nearest
from ._names import listed, nodes
from ._values import as_number, plain_scalar, plain_value

Kind = Literal[
    "number", "integer", "name", "names", "nodes", "choice", "column", "condition", "weights", "values", "flag"
]
Writing = Callable[[Any], str]  # how a value is written on some surface
Places = Mapping[str, Iterable["Option"]]  # by what to tell a user of each, the options that other calls take

MAX_READS = 20_000_000
DEFAULT_EPSILON = 0.1
EVERY_LABEL = "*"  # in `via`
CASE_MERGE = 0.5  # `merge` for cases, unless it is given
NOT_IN_CYPHER = "[\0\ud800-\udfff]"
SETTING = r'(\w+)=("(?:[^"\\`]|\\["\\bfnrt]|\\u[0-9a-f]{4})*")'  # as `as_arguments` writes one
LARGEST_NUMBER = 1e300  # leaves room for sums
LARGEST_COUNT = 2**62  # A larger one means the same, and would not fit a kernel's integers.


@dataclass(frozen=True)
class Option:
    name: str
    kind: Kind
    help: str
    default: Any = None
    choices: tuple[str, ...] = ()
    positive: bool = False  # else a number may be 0
    below: float = math.inf
    example: Any = field(default=None, compare=False)

    def check(self, value: Any, written: Writing = repr) -> Any:
        """The value in its plain form. None stands for the default. `written` is for the advice in an error."""
        if value is None or (type(value) is type(self.default) and value == self.default):
            return self.default
        if self.kind == "nodes":
            return nodes(value, self.name)
        if self.kind == "names":
            return self._names(value, written)
        if self.kind == "condition":
            return self._condition(value)
        if self.kind in ("weights", "values"):
            return self._map(value, written)
        if self.kind == "column" and type(value) is int:
            return str(value)
        if self.kind in ("name", "column"):
            return name(value, self.name)
        if self.kind == "choice":
            return self._choice(value)
        if self.kind == "flag":
            return self._flag(value, written)
        return self._number(value)

    def _names(self, value: Any, written: Writing) -> tuple[str, ...] | None:
        if isinstance(value, str):
            if value.strip() == EVERY_LABEL and self.name in ("node_labels", "relationship_types"):
                raise SimpleLocalError(f"`{self.name}` must be a list of names. To count all, leave it out.")
            meant = written(split_names(value) or [value])
            raise SimpleLocalError(f"`{self.name}` must be a list. Write {meant}, not {written(value)}.")
        if isinstance(value, Mapping):
            weights = " To weigh the types, give `type_weights`." if self.name == "relationship_types" else ""
            raise SimpleLocalError(f"`{self.name}` must be a list, not a map, whose values would be lost.{weights}")
        names = [name(item, self.name) for item in listed(value, self.name)]
        return tuple(dict.fromkeys(names)) or None

    def _condition(self, value: Any) -> str:
        if not isinstance(value, str) or not value.strip() or re.search(NOT_IN_CYPHER, value):
            raise SimpleLocalError(f"`{self.name}` needs a condition as text, and {value!r:.80} is not one.")
        return str(value)

    def _map(self, value: Any, written: Writing) -> dict[str, Any] | None:
        """A job's property cannot hold a map, so JSON text stands for one."""
        if isinstance(value, str):
            with suppress(ValueError, RecursionError):
                value = json.loads(value)
        if not isinstance(value, Mapping):
            raise SimpleLocalError(f"`{self.name}` must be a map such as {written(self.example)}, not {value!r:.80}.")
        checked = {name(key, self.name): self._entry(key, item) for key, item in value.items()}
        return dict(sorted(checked.items())) or None

    def _entry(self, key: str, value: Any) -> Any:
        what = f"{key!r} in `{self.name}`"
        if self.kind == "values":
            return plain_value(value, what)
        if not self._in_range(value):
            raise SimpleLocalError(f"{what} must be a finite number of at least 0, not {value!r}.")
        return float(value)

    def _choice(self, value: Any) -> str:
        if isinstance(value, bool) and "yes" in self.choices:
            return "yes" if value else "no"
        if not isinstance(value, str) or value.lower() not in self.choices:
            raise SimpleLocalError(f"`{self.name}` must be {' or '.join(map(repr, self.choices))}, not {value!r}.")
        return value.lower()

    def _flag(self, value: Any, written: Writing) -> bool:
        answer = plain_scalar(value)
        if isinstance(answer, str):
            answer = {"true": True, "false": False}.get(answer.lower())
        if not isinstance(answer, bool):
            raise SimpleLocalError(f"`{self.name}` must be {written(True)} or {written(False)}, not {value!r:.80}.")
        return answer

    def _number(self, value: Any) -> float:
        whole = self.kind == "integer"
        if not self._in_range(value) or (whole and value != int(value)):
            limits = "above 0" if self.positive else "of at least 0"
            if self.below < math.inf:
                limits += f" and below {self.below:g}"
            raise SimpleLocalError(
                f"`{self.name}` must be a {'whole' if whole else 'finite'} number {limits}, not {value!r}."
            )
        return min(int(value), LARGEST_COUNT) if whole else float(value)

    def _in_range(self, value: Any) -> bool:
        number = as_number(value)
        if number is None or (self.positive and number == 0):
            return False
        return 0 <= number < min(self.below, LARGEST_NUMBER)


DEFAULT_WEIGHT = Option("default_weight", "number", "The weight of a relationship that has none.", example=1)
AGGREGATION = Option(
    "aggregation",
    "choice",
    "Add up parallel relationships, or count each pair once.",
    "sum",
    ("sum", "single"),
    example="single",
)
WEIGHTS = (
    Option(
        "relationship_weight_property", "name", "The property that holds a relationship's weight.", example="amount"
    ),
    DEFAULT_WEIGHT,
    AGGREGATION,
)
KEY_PROPERTY = Option("key_property", "name", "Name nodes by this property instead of by element id.", example="name")
MAX_DEGREE = Option(
    "max_degree", "integer", "Leave out nodes with more relationships than this.", positive=True, example=100
)
TYPE_WEIGHTS = Option(
    "type_weights", "weights", "Multiply the weights of the relationship types that it names.", example={"HAS": 3}
)
GRAPH = (
    Option("node_labels", "names", "Count only nodes that have one of these labels.", example=["Client", "Phone"]),
    Option("relationship_types", "names", "Count only relationships of these types.", example=["HAS", "PAID"]),
    *WEIGHTS,
    KEY_PROPERTY,
    Option(
        "total_volume",
        "number",
        "The sum of all degrees, if you know it. Spares a scan.",
        positive=True,
        example=2_000_000,
    ),
    Option(
        "node_filter",
        "condition",
        "Count only nodes for which this holds, such as n.country = 'NO'.",
        example="NOT n:Closed",
    ),
    Option(
        "relationship_filter",
        "condition",
        "Count only relationships for which this holds, such as r.amount > 200.",
        example="r.amount > 200",
    ),
    Option("parameters", "values", "The values of the $names in the filters.", example={"least": 200}),
    MAX_DEGREE,
    TYPE_WEIGHTS,
)
BUDGETS = (
    Option(
        "max_reads",
        "integer",
        "Stop after examining this many relationships.",
        MAX_READS,
        positive=True,
        example=100_000,
    ),
    Option("timeout", "number", "Stop after this many seconds.", positive=True, example=30),
)
SKIP_MISSING = Option(
    "skip_missing", "flag", "Warn of seeds that the graph lacks, and go on without them.", False, example=True
)
SIZE = Option("size", "integer", "About how many nodes to expect.", positive=True, example=20)
MEMBER_LABELS = Option(
    "member_labels",
    "names",
    "Only nodes with one of these labels are members; others connect them.",
    example=["Client"],
)
VIA = Option(
    "via",
    "names",
    "Tie members by the things with these labels that they share; '*' for any other node.",
    example=[EVERY_LABEL],
)
MIN_TIES = Option(
    "min_ties",
    "integer",
    "Count only pairs with this many shared things and direct relationships.",
    positive=True,
    example=2,
)
OF_EVERY_METHOD = (MEMBER_LABELS, VIA, MIN_TIES, SKIP_MISSING, *BUDGETS)
TOLERANCE = Option(
    "tolerance", "number", "Push until no node has this much rank left per degree.", 1e-4, positive=True, example=0.001
)
KEEP = Option("keep", "nodes", "Nodes that the community must hold.", ())
EXCLUDE = Option("exclude", "nodes", "Nodes that the community must not hold.", ())
METHODS: Mapping[str, tuple[Option, ...]] = {
    "detect": (SIZE, KEEP, EXCLUDE, *OF_EVERY_METHOD),
    "explore": (SIZE, KEEP, EXCLUDE, *OF_EVERY_METHOD),
    "improve": (
        Option("delta", "number", "The paper's locality δ: ε = f(R) + δ. Needs the graph's total volume.", example=0.1),
        Option(
            "epsilon",
            "number",
            f"The cost ε of volume outside the reference set; {DEFAULT_EPSILON} if unset.",
            example=0.5,
        ),
        KEEP,
        EXCLUDE,
        Option("penalty", "number", "The cost of volume dropped from the reference set.", 0.0, example=0.5),
        Option(
            "update",
            "choice",
            "How α drops: to the optimum, or as in the paper.",
            "exact",
            ("exact", "paper"),
            example="paper",
        ),
        Option("hops", "integer", "First grow the reference set by this many steps.", 0, example=1),
        *OF_EVERY_METHOD,
    ),
    "pagerank": (
        Option("damping", "number", "The chance that the walk goes on.", 0.99, below=1, example=0.85),
        TOLERANCE,
        Option("limit", "integer", "Return this many members: those of highest PageRank.", positive=True, example=30),
        *OF_EVERY_METHOD,
    ),
}
WRITE_LABEL = Option(
    "write_label", "name", "Put this label on the members, and take it off former members.", example="Ring"
)
WRITE_PROPERTY = Option(
    "write_property",
    "name",
    "Put on each member the ids of its communities, in this property. It needs no label.",
    example="rings",
)
MERGE = Option(
    "merge",
    "number",
    "Take communities that overlap this much (Jaccard) as one.",
    positive=True,
    below=1,
    example=CASE_MERGE,
)
MIN_STRENGTH = Option(
    "min_strength",
    "number",
    "Label only what is at least this strong. A batch's default is 1, for clear communities; 0 adds weak ones.",
    example=1,
)
PROPERTIES = Option(
    "properties", "names", "Add these stored properties to each row of the explanation.", example=["name"]
)
WRITE = (WRITE_LABEL, WRITE_PROPERTY, MERGE, MIN_STRENGTH)
DATABASE = Option("database", "name", "The database to use, if not NEO4J_DATABASE or the user's default.")
FILE = (
    Option("source_column", "column", "The column of an edge's source: its header, or its number from 1."),
    Option("target_column", "column", "The column of an edge's target."),
    Option("weight_column", "column", "The column of an edge's weight, or none."),
    DEFAULT_WEIGHT,
    Option("key_type", "choice", "Keep the file's keys as typed, or make them integers.", None, ("text", "integer")),
    Option("key_attribute", "name", "The attribute that names a node, such as label; id for the file's own ids."),
    Option("layout", "choice", "What a table's rows are.", None, ("edges", "triples", "adjacency", "matrix")),
    Option("two_mode", "choice", "Whether a source and a target with one key are two nodes.", None, ("yes", "no")),
    Option("header", "choice", "Whether the table has a header.", None, ("yes", "no")),
    Option("delimiter", "name", "What separates fields: a character, or tab, comma, semicolon, pipe or space."),
    Option("decimal", "choice", "The decimal mark of the weights.", None, ("point", "comma")),
    Option("encoding", "name", "The text encoding, such as cp1251."),
    Option("sheet", "name", "The sheet of a workbook."),
)
TYPE_COLUMN = Option("type_column", "column", "The column of a relationship's type.")
DEFAULT_LABEL, DEFAULT_TYPE, DEFAULT_KEY = "Node", "LINK", "id"
LOAD = (
    Option("node_label", "name", f"A label for all nodes. Those that get none have {DEFAULT_LABEL}."),
    Option("relationship_type", "name", f"The type of relationships that have none; {DEFAULT_TYPE} if unset."),
    Option("key_property", "name", f"The property for a node's key; else its column's name, or {DEFAULT_KEY}."),
    Option("replace", "names", "First delete the relationships of these types between the rows' ends."),
)
WITH_NODES = (
    Option("key_column", "column", "The column of nodes that holds the ids by which relationships name them."),
    Option("label_column", "column", "The column of a node's labels, or none."),
    Option("array_delimiter", "name", "What separates the items of a column such as tags:string[] if not a semicolon."),
    Option("quote", "choice", "The quotation marks around a field.", None, ("double", "single")),
)

OF_CALLS = tuple(dict.fromkeys(option for group in (GRAPH, *METHODS.values(), WRITE, [PROPERTIES]) for option in group))
EVERY = {option.name for option in (*OF_CALLS, *FILE, TYPE_COLUMN, *LOAD, *WITH_NODES, DATABASE)}
IN_PYTHON: Places = {
    "the graph, as in Neo4jGraph(driver, ...)": (DATABASE, *GRAPH),
    **METHODS,
    "graph.write(result, label, ...)": WRITE,
    "graph.explain": [PROPERTIES],
}


def check(options: Iterable[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """A checked value for each option."""
    known = {option.name: option for option in options}
    for key in given:
        if key not in known:
            raise unknown(key, known.values(), IN_PYTHON)
    return {key: option.check(given.get(key)) for key, option in known.items()}


def pick(options: Iterable[Option], values: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the values that belong to these options."""
    return {option.name: values[option.name] for option in options if option.name in values}


def written_as(values: Mapping[str, Any]) -> str | None:
    """The name under which a write with these options is recorded; None if they ask for no write."""
    recorded: str | None = values.get("write_label") or values.get("write_property")
    return recorded


def unknown(
    key: str, known: Iterable[Option], elsewhere: Places, spelling: Callable[[str], str] = str
) -> SimpleLocalError:
    """An option that belongs to another call is sent there, and not to whichever of this call's is most alike."""
    own = [spelling(option.name) for option in known]
    places: dict[str, list[str]] = defaultdict(list)
    for place, options in elsewhere.items():
        for option in options:
            places[spelling(option.name)].append(place)
    meant = nearest(key, [*own, *places])
    if meant is None:
        remedy = f"Choose from {', '.join(own)}." if own else "Leave it out."
        return SimpleLocalError(f"There is no option {key!r}. {remedy}")
    if meant in own:
        return SimpleLocalError(f"There is no option {key!r}. Did you mean {meant!r}?")
    subject = "It" if meant == key else repr(meant)
    return SimpleLocalError(f"There is no option {key!r} here. {subject} is for {' or '.join(places[meant])}.")


def split_names(text: str) -> list[str]:
    """Labels or types as they are written in a pattern, such as :HAS|PAID, or in a row with commas."""
    return [name.strip().strip("`") for name in re.findall(r"\s*`[^`]+`|[^|,:]+", text) if name.strip()]


def name(value: Any, what: str) -> str:
    if not isinstance(value, str) or not value or re.search(NOT_IN_CYPHER, value):
        raise SimpleLocalError(f"`{what}` needs a name, as text that is not empty, and {value!r} is not one.")
    return value


def camel(option: str) -> str:
    return re.sub("_(.)", lambda match: match[1].upper(), option)


def snake(option: str) -> str:
    return re.sub("[A-Z]", lambda match: "_" + match[0].lower(), option)


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def as_arguments(values: Mapping[str, str]) -> str:
    """Options with their values for a message, as Python takes them. `respell` makes flags of them."""
    written = (f"{option}={json.dumps(value, ensure_ascii=False)}" for option, value in values.items())
    return "`" + ", ".join(written).replace("`", "\\u0060") + "`"


def _as_flags(arguments: re.Match[str]) -> str:
    values = {option: json.loads(value, strict=False) for option, value in re.findall(SETTING, arguments[0])}
    if not values.keys() <= EVERY:
        return arguments[0]
    return " ".join(f"{flag(option)} {shlex.quote(value)}" for option, value in values.items())


def respell(message: str, spelling: Callable[[str], str]) -> str:
    """A message with the options that it names in another surface's spelling."""
    if spelling is flag:
        message = re.sub(f"`{SETTING}(?:, {SETTING})*`", _as_flags, message)
    return re.sub(r"`(\w+)`", lambda match: f"`{spelling(match[1])}`" if match[1] in EVERY else match[0], message)
