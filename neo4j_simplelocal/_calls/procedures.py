"""Each procedure, with its options and its columns. The plugin's signatures and the reference are made from these."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .._checks import Option
from .._community import Case, Change, Community, Reason
from .._fields import STATS, Field, fields_of
from .._options import METHODS, SCAN, CaseOptions, ExplainOptions, GraphOptions, WriteOptions

BATCH = "detectMany"


class Procedure(NamedTuple):
    method: str
    mode: str  # empty for one that runs no method
    argument: str | None  # seeds, reference or label, if it has one beside `config`
    description: str
    columns: tuple[Field, ...]

    @property
    def name(self) -> str:
        return f"simplelocal.{self.method}.{self.mode}".rstrip(".")

    @property
    def writes(self) -> bool:
        return self.mode == "write" or self.method in ("refresh", "clear")

    @property
    def options(self) -> list[Option]:
        if not self.mode:
            return []
        of_cases = CaseOptions.declared() if self.method == BATCH else []
        of_mode = {"cases": of_cases, "explain": ExplainOptions.declared(without=["explain"])}
        return [*options_of(self.method, may_write=self.writes), *of_mode.get(self.mode, ())]


def options_of(operation: str, may_write: bool) -> list[Option]:
    """Those of a method or of BATCH, with those of the graph."""
    declared = GraphOptions.declared() + METHODS["detect" if operation == BATCH else operation].declared()
    return declared + WriteOptions.declared(without=[] if operation == BATCH else ["merge"]) if may_write else declared


def _of(result: type, *names: str) -> tuple[Field, ...]:
    return tuple(fields_of(result)[name] for name in names or fields_of(result))


def _retyped(columns: Iterable[Field], **types: str) -> tuple[Field, ...]:
    return tuple(column._replace(type=types.get(column.name, column.type)) for column in columns)


NAMES = "LIST<ANY>"  # for nodes that may have been deleted
WARNINGS = Field("warnings", "LIST<STRING>", "The call's warnings, which name nodes by caption and element id.")
OF_THE_RUN = (*_of(Community, "stop_reason", "verdict", "strength"), WARNINGS)
FIGURES = (*STATS, *_of(Community, "scores"), WARNINGS)
WRITTEN = (
    Field("node_labels_written", "INTEGER", "How many nodes have the label."),
    Field("node_properties_written", "INTEGER", "How many nodes have ids in the property."),
    *_of(Change, "joined", "left", "moved"),
)
OF_A_BATCH = (
    Field("community_count", "INTEGER", "How many communities were written."),
    Field("passed_over_count", "INTEGER", "How many results were too weak to label."),
    Field("failed_count", "INTEGER", "How many seeds failed."),
)
CLEARED = (
    Field("node_labels_removed", "INTEGER", "How many nodes lost the label."),
    Field("node_properties_removed", "INTEGER", "How many nodes lost their ids."),
)
OF_A_SEED = (
    Field("seed", "ANY", "The seed's node, or what you gave if its run failed."),
    Field("community_id", "STRING", "The same for equal communities."),
    Field("error", "STRING", "Why its run failed, if it did."),
)
OF_AN_OPTION = (
    Field("option", "STRING", "A key of `config`."),
    Field("meaning", "STRING", "What it does."),
    Field("default_value", "ANY", "Its value if it is left out."),
    Field("example", "STRING", "A `config` that has it."),
    Field("procedures", "LIST<STRING>", "Those that take it."),
)
CHANGE = _retyped(_of(Change), seeds=NAMES, failed=NAMES)
MODES = {
    "stream": (
        "Yields each node of {}.",
        (Field("node", "NODE", "A member."), *_of(Reason, "score"), *OF_THE_RUN),
    ),
    "stats": ("Yields the size, quality and cost of {}.", FIGURES),
    "write": ("Puts config.writeLabel, config.writeProperty or both on {}.", (*WRITTEN, *FIGURES)),
    "explain": (
        "Yields why each node is in {}, and the outsiders most tied to it.",
        (*_retyped(_of(Reason), path="PATH", shared="LIST<ANY>"), *OF_THE_RUN),
    ),
}
ANSWERS = {
    "detect": ("seeds", "the community around the seeds"),
    "improve": ("reference", "the provably best cut near the reference set"),
    "pagerank": ("seeds", "the config.limit nodes of highest personalised PageRank, or else its best sweep cut"),
    "related": ("seeds", "the config.limit members most likely to belong with the seeds"),
}
PROCEDURES = (
    *(
        Procedure(method, mode, argument, description.format(answer), columns)
        for method, (argument, answer) in ANSWERS.items()
        for mode, (description, columns) in MODES.items()
    ),
    Procedure(
        "explore",
        "stream",
        "seeds",
        "Yields the good communities around the seeds, from small to large; detect returns the chosen one.",
        (*_of(Community, "nodes"), *FIGURES),
    ),
    Procedure(
        BATCH,
        "stream",
        "seeds",
        "Yields a row for each seed: the community around it alone, or why there is none.",
        (*OF_A_SEED, *_of(Community, "nodes"), *FIGURES),
    ),
    Procedure(
        BATCH,
        "cases",
        "seeds",
        "Yields each group of communities that overlap by config.merge or else by half, the strongest first.",
        (*_of(Case), WARNINGS),
    ),
    Procedure(
        BATCH,
        "write",
        "seeds",
        "Puts config.writeLabel on the community around each seed, and their ids in config.writeProperty.",
        (*WRITTEN, *OF_A_BATCH, WARNINGS),
    ),
    Procedure(
        SCAN,
        "cases",
        None,
        "Yields the clear communities of the whole graph, or around config.seedFilter, the strongest first.",
        (*_of(Case), WARNINGS),
    ),
    Procedure(
        SCAN,
        "write",
        None,
        "Puts config.writeLabel on the members of those cases, and their ids in config.writeProperty.",
        (*WRITTEN, *OF_A_BATCH[:2], WARNINGS),
    ),
    Procedure(
        "history",
        "",
        "label",
        "Yields each change of a label, the newest first. Nodes go by name, as they may have been deleted.",
        _retyped(CHANGE, joined=NAMES, left=NAMES, moved=NAMES),
    ),
    Procedure("refresh", "", "label", "Asks a label's recorded question again, and writes the answer.", CHANGE),
    Procedure("clear", "", "label", "Takes a label off the nodes that SimpleLocal put it on.", (*CLEARED, WARNINGS)),
    Procedure("options", "", None, "Yields each key of config, with its meaning and an example.", OF_AN_OPTION),
    Procedure(
        "version",
        "",
        None,
        "Yields SimpleLocal's version, after checking that its Python solver starts and matches.",
        (Field("version", "STRING", "That of the plugin and of the package."),),
    ),
)
