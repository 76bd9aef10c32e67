"""A property graph from files of nodes and files of relationships, checked whole and staged."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from ..._errors import SimpleLocalError
from ..._notices import Notice
from ..._options import LoadOptions
from .. import admin, headings
from ..questions import Question
from ..reading import means_no_column
from ..tables.header import END_OPTIONS, is_header
from ..tables.table import Table
from . import node_columns, nodes, relationships
from .inputs import Input, tables_of, under_header
from .register import Register
from .staging import Stage

OF_NODES, OF_RELATIONSHIPS = ("key_column", "label_column"), (*END_OPTIONS, "type_column")


class Part(NamedTuple):
    name: str  # its labels or its type, if the command line gives them
    table: Table


def stage_graph(
    stage: Stage, of_nodes: Sequence[Input], of_relationships: Sequence[Input], options: LoadOptions
) -> None:
    with ExitStack() as opened:
        try:
            graph = _Graph(stage, options, opened)
            edge_tables = [graph.open_relationships(input) for input in of_relationships]
            graph.add_nodes(of_nodes, edge_tables)
            graph.add_relationships(of_relationships, edge_tables)
        except Question as question:
            answers = [Notice("one_answer", settings=answer) for answer in question.answers]
            raise SimpleLocalError(Notice("question_of_load", question=question, answers=answers)) from None
    stage.finish()


class _Graph:
    def __init__(self, stage: Stage, options: LoadOptions, opened: ExitStack) -> None:
        self._stage, self._options, self._opened, self._register = stage, options, opened, Register(stage)

    def open_relationships(self, input: Input) -> list[Table]:
        def has_ends(fields: list[str]) -> bool:
            return is_header(_fitted(self._options, fields, END_OPTIONS), fields)

        return list(tables_of(input, self._options, has_ends, self._opened))

    def add_nodes(self, inputs: Sequence[Input], edge_tables: list[list[Table]]) -> None:
        ends: set[str] = set()
        for tables in edge_tables:
            ends |= relationships.sampled_ends(tables, self._options)
        parts = []
        for input in inputs:
            tables = list(tables_of(input, self._options, node_columns.is_header, self._opened))
            row = None if tables[0].types else node_columns.header_row(tables[0])
            parts += [Part(input.name, admin.without_deletions(table)) for table in under_header(tables, row)]
        groups = _by_header(parts, self._options, OF_NODES)
        for group, options in groups:
            reader = nodes.NodeReader([part.table for part in group], options, ends, is_alone=len(groups) == 1)
            for name, table in group:
                if len(inputs) > 1 and not (name or reader.has_labels):
                    raise table.source.error(None, Notice("nodes_need_label", file=table.source.name))
                reader.add(table, name, self._register)
        self._register.finish()

    def add_relationships(self, inputs: Sequence[Input], edge_tables: list[list[Table]]) -> None:
        parts = []
        for input, tables in zip(inputs, edge_tables, strict=True):
            options = _fitted(self._options, [text for row in tables[0].top[:30] for text in row], END_OPTIONS)
            row = None if tables[0].types else relationships.header_row(tables[0], options, self._register)
            for table in map(admin.without_deletions, under_header(tables, row)):
                if table.sample:
                    parts.append(Part(input.name, admin.with_ends_joined(table, quietly=True)))
        if not parts:
            raise edge_tables[0][0].source.error(None, Notice("no_relationships"))
        for group, options in _by_header(parts, self._options, OF_RELATIONSHIPS):
            has_type = bool(options.relationship_type) or all(part.name for part in group)
            reader = relationships.RelationshipReader([part.table for part in group], options, self._register, has_type)
            for name, table in group:
                reader.add(table, name, self._stage)


def _by_header(
    parts: Iterable[Part], options: LoadOptions, naming: Sequence[str]
) -> list[tuple[list[Part], LoadOptions]]:
    """The parts with each header, and their options. One that names a column is for the tables that have it."""
    groups: dict[tuple[object, ...], list[Part]] = defaultdict(list)
    for part in parts:
        groups[*part.table.header, *part.table.types, part.table.width].append(part)
    every_name = [name for group in groups.values() for name in group[0].table.header]
    fitted = _fitted(options, every_name, naming)
    found = [name for name in naming if getattr(fitted, name)]  # The others are errors.
    return [(group, _fitted(options, group[0].table.header, found)) for group in groups.values()]


def _fitted(options: LoadOptions, header: Sequence[str], naming: Sequence[str]) -> LoadOptions:
    """Without the options that name a column which is not there."""

    def is_absent(given: str | None) -> bool:
        is_name = given is not None and not given.isdecimal() and not means_no_column(given)
        return is_name and headings.find(header, str(given)) is None

    return options.answering({name: None for name in naming if is_absent(getattr(options, name))})
