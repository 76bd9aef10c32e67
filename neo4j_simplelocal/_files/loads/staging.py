"""The input of `load`, checked whole and staged: edges with bare nodes, or a property graph."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

from tqdm import tqdm

from ..._errors import SimpleLocalError, nearest, warn
from ..._notices import Notice
from ..._options import DEFAULT_KEY, DEFAULT_LABEL, DEFAULT_TYPE, LoadOptions
from ..._staged.bare import add_edges
from ..._staged.keys import settle_keys
from ..._staged.shapes import Key
from ..._staged.stage import Stage
from .. import admin, headings
from ..edges import read_edges
from ..keys import folded, lookalikes, warn_of_lookalikes
from ..reading import means_no_column
from ..tables.ends import END_OPTIONS
from ..tables.header import names_ends
from ..text import Question, Source
from . import nodes, relationships
from .inputs import Input, Part, tables_of, under_header


def stage_edges(stage: Stage, inputs: Sequence[Input], options: LoadOptions) -> None:
    """Their nodes get only a label and a key."""
    key = Key(options.node_label or DEFAULT_LABEL, options.key_property or DEFAULT_KEY)
    for name, source in ((name, Source(path, options.encoding)) for name, paths in inputs for path in paths):
        default = name or options.relationship_type or DEFAULT_TYPE
        edges = read_edges(source, replace(options, relationship_type=default))
        counted = tqdm(edges, "Checking", unit=" rows", disable=None)
        untyped = add_edges(stage, counted, key, default, stage.first_place(source))
        if untyped and options.type_column and not name:
            warn(Notice("rows_untyped", count=untyped, default=default))
    stage.finish()
    if options.key_type is None and (pair := stage.keys_alike(folded)):
        warn_of_lookalikes(*pair)


def stage_graph(stage: Stage, of_nodes: Sequence[Input], of_rows: Sequence[Input], options: LoadOptions) -> None:
    try:
        _add_graph(stage, of_nodes, of_rows, options)
    except Question as question:
        answers = [Notice("one_answer", settings=answer) for answer in question.answers[:6]]
        raise SimpleLocalError(Notice("question_of_load", question=question, answers=answers)) from None
    stage.finish()


def _add_graph(stage: Stage, of_nodes: Sequence[Input], of_rows: Sequence[Input], options: LoadOptions) -> None:
    edge_tables = [tables_of(input, options, partial(names_ends, options)) for input in of_rows]
    ends = set[str]().union(*(relationships.sampled_ends(tables, options) for tables in edge_tables))
    node_parts, row_parts, callings = list[Part](), list[Part](), defaultdict[int, set[str]](set)
    for input in of_nodes:
        tables = tables_of(input, options, nodes.is_header)
        row = None if tables[0].types else nodes.header_row(tables[0])
        node_parts += [(input.name, table) for table in under_header(tables, row)]
    groups = _by_header(node_parts, options, ("key_column", "label_column"))
    for parts, fitted in groups:
        nodes.add_nodes(stage, parts, fitted, ends, is_alone=len(groups) == len(of_nodes) == 1)
    settle_keys(stage)
    if pair := lookalikes(label for kind in stage.kinds for label in kind.labels):
        warn(Notice("labels_alike", first=pair[0], label=pair[1]))
    for kind, (number, file) in zip(stage.kinds, stage.files_of_kinds(), strict=True):
        callings[number].update(*map(headings.words, (*kind.labels, kind.key_property, Path(file).stem)))
    for input, tables in zip(of_rows, edge_tables, strict=True):
        fitted = _fitted(options, list(chain(*tables[0].top[:30])), END_OPTIONS)
        row = relationships.header_row(tables[0], fitted, stage)
        row_parts += [(input.name, table) for table in under_header(tables, row) if table.sample]
    if of_rows and not row_parts:
        raise edge_tables[0][0].source.error(None, Notice("no_relationships"))
    names = [admin.heading(text).name for _, table in node_parts + row_parts for text in table.header]
    for given in (name for name in options.columns or () if headings.find(names, name) is None and name != "none"):
        raise SimpleLocalError(Notice("no_such_column", given=given, meant=nearest(given, names), option="columns"))
    for parts, fitted in _by_header(row_parts, options, (*END_OPTIONS, "type_column")):
        relationships.add_relationships(stage, parts, fitted, callings)


def _by_header(parts: list[Part], options: LoadOptions, naming: Sequence[str]) -> list[tuple[list[Part], LoadOptions]]:
    """The parts with each header, and their options. One that names a column is for the tables that have it."""
    groups: dict[tuple[object, ...], list[Part]] = defaultdict(list)
    for name, table in parts:
        groups[*table.header, *table.types, table.width].append((name, table))
    anywhere = _fitted(options, [name for _, table in parts for name in table.header], naming)
    found = [option for option in naming if getattr(anywhere, option)]  # The others are errors.
    return [(group, _fitted(options, group[0][1].header, found)) for group in groups.values()]


def _fitted(options: LoadOptions, header: Sequence[str], naming: Sequence[str]) -> LoadOptions:
    """Without the options that name a column which is not there."""

    def is_there(name: str) -> bool:
        return name.isdecimal() or means_no_column(name) or headings.find(header, name) is not None

    given = {option: getattr(options, option) for option in naming if getattr(options, option)}
    return options.answering({one: None for one, name in given.items() if not is_there(name.split(",")[0])})
