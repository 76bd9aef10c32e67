"""JSON: node-link and adjacency data through NetworkX, APOC's export, and records as a table."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Iterator
from typing import Any

from ..._notices import Notice
from ..._options import FileOptions
from ..reading import Reading
from ..rows import Row, trimmed
from ..tables import adjacency
from ..tables.header import is_header
from ..tables.layouts import read_columns, read_table
from ..tables.table import Table
from ..text import Source
from . import attributes
from .attributes import Element, Format, as_text, as_texts

ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("start", "end"))
EDGE_LISTS = ("links", "edges", "rels")
SECTIONS_OF_EDGES = (*EDGE_LISTS, "relationships")
STRUCTURE = frozenset(("nodes", *EDGE_LISTS, "id", *(name for ends in ENDS for name in ends)))
SPARSEST = 100  # cells of a table for each value in its records, so that its size stays linear in the file's


def read(source: Source, options: FileOptions) -> Reading:
    with attributes.explaining(source, "JSON for a graph"):
        data = _parsed(source)
        if isinstance(data, list):
            return _read_list(source, options, data)
        if elements := _apoc_by_id(data):
            return _read_list(source, options, elements)
        for graph in (data.get("elements"), data.get("graph"), data):
            if isinstance(graph, dict) and _has_edges(_respelled(graph)):
                return _read_node_link(source, options, _respelled(graph))
        if records := _records_of_frame(data, options):
            return _read_list(source, options, records)
        if "nodes" in data and "adjacency" in data:
            return _read_adjacency_data(source, options, data)
        if all(map(_is_list_of_values, data.values())) and not is_header(options, list(data)):
            rows = [[node, *neighbours] for node, neighbours in data.items()]
            return adjacency.read(_table(source, rows), options)
        if _is_dict_of_dicts(data):
            return _read_dict_of_dicts(source, options, data)
    raise source.error(None, Notice("json_not_a_graph"))


def _parsed(source: Source) -> Any:
    """Several documents in a row, as in JSON Lines, make a list."""
    text, decoder, visible = source.text(), json.JSONDecoder(), re.compile(r"\S")
    documents, position = [], 0
    try:
        while position < len(text):
            document, end = decoder.raw_decode(text, position)
            documents.append(document)
            position = following.start() if (following := visible.search(text, end)) else len(text)
    except json.JSONDecodeError as error:
        raise source.error(error.lineno, Notice("invalid_document", kind="JSON", cause=error.msg)) from None
    return documents if len(documents) > 1 else documents[0]


def _respelled(record: dict[str, Any]) -> dict[str, Any]:
    """With `nodes` for `Nodes`, `source` for `SOURCE` and so on, unless it has both."""
    return {
        name.lower() if name.lower() in STRUCTURE and name.lower() not in record else name: value
        for name, value in record.items()
    }


def _has_edges(data: dict[str, Any]) -> bool:
    return any(_is_list_of_records(data.get(name)) for name in EDGE_LISTS)


def _is_list_of_records(data: Any) -> bool:
    return isinstance(data, list) and all(isinstance(item, dict) for item in data)


def _is_list_of_values(data: Any) -> bool:
    return isinstance(data, list) and all(isinstance(item, str | int) for item in data)


def _is_list_of_scalars(data: list[Any]) -> bool:
    return not any(isinstance(item, dict | list) for item in data)


def _read_list(source: Source, options: FileOptions, items: list[Any]) -> Reading:
    if all(isinstance(item, list) for item in items):
        return read_table(_table(source, items), options)
    if not _is_list_of_records(items):
        raise ValueError("not every item of its list is a record")
    if _is_apoc(items):
        return attributes.read(source, options, attributes.APOC, _apoc_elements(items))
    names = list(dict.fromkeys(name for record in items for name in record))
    if len(names) * len(items) > SPARSEST * sum(len(record) + 1 for record in items):
        raise ValueError("its records have hardly a field in common")
    rows = [names, *([record.get(name) for name in names] for record in items)]
    return read_columns(_table(source, rows).headed(drop_repeats=False), options)


def _records_of_frame(data: dict[str, Any], options: FileOptions) -> list[Any] | None:
    """A table's rows, in each layout of pandas' `to_json` but the plain list."""
    parts = list(data.values())
    if data.keys() >= {"columns", "data"} and isinstance(data["data"], list):
        return [dict(zip(map(as_text, data["columns"]), row, strict=True)) for row in data["data"]]
    if data.keys() == {"schema", "data"}:
        return list(data["data"])
    if is_header(options, list(data)) and all(isinstance(part, dict | list) for part in parts):
        return _records(data)
    is_by_row = parts and _is_list_of_records(parts) and _is_list_of_scalars(list(parts[0].values()))
    return parts if is_by_row and is_header(options, list(parts[0])) else None


def _records(columns: dict[str, Any]) -> list[dict[str, Any]]:
    """pandas writes a table column by column."""
    records: dict[Any, dict[str, Any]] = {}
    for name, column in columns.items():
        for row, value in column.items() if isinstance(column, dict) else enumerate(column):
            records.setdefault(row, {})[name] = value
    return list(records.values())


def _table(source: Source, rows: list[list[Any]]) -> Table:
    numbered: list[Row] = [(0, fields) for row in rows if (fields := trimmed(list(map(as_text, row))))]
    return Table.of(source, lambda: iter(numbered))


def _is_apoc(records: list[dict[str, Any]]) -> bool:
    return bool(records) and all(record.get("type") in ("node", "relationship") for record in records)


def _apoc_by_id(data: dict[str, Any]) -> list[dict[str, Any]] | None:
    """The records of APOC's JSON_ID_AS_KEYS, which has a map of nodes and one of relationships."""
    if not data.keys() <= {"nodes", "rels"} or not all(isinstance(part, dict) for part in data.values()):
        return None
    records = [record for part in data.values() for record in part.values()]
    return records if _is_list_of_records(records) and _is_apoc(records) else None


def _apoc_elements(records: list[dict[str, Any]]) -> Iterator[Element]:
    for record in records:
        values = as_texts(record.get("properties") or {})
        if record["type"] == "node":
            yield 0, as_text(record["id"]), None, values
        else:
            tail, head = (as_text(record[end]["id"]) for end in ("start", "end"))
            yield 0, tail, head, values | as_texts({"_type": record.get("label")})


def _read_node_link(source: Source, options: FileOptions, data: dict[str, Any]) -> Reading:
    import networkx as nx

    links, *others = [data[name] for name in EDGE_LISTS if data.get(name)] or [[]]
    if any(other != links for other in others):
        raise source.error(None, Notice("two_edge_lists"))
    nodes = data.get("nodes") or []
    if _is_apoc(links):
        return attributes.read(source, options, attributes.APOC, _apoc_elements([*nodes, *links]))
    if isinstance(nodes, dict):  # JSON Graph Format
        nodes = [{**values, "id": id} for id, values in nodes.items()]
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    links = [_with_usual_ends(_flat(link), options) for link in links]
    are_numbered = _give_ids(nodes, links)
    # Every edge is kept as it is written. NetworkX has changed its name for their list, and warned of that.
    plain = {"directed": True, "multigraph": True, "nodes": nodes, "links": links, "edges": links}
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        graph = nx.node_link_graph(plain)
    if nodes and len(graph) > len(nodes):
        attributes.warn_of_undeclared(source, as_text(list(graph)[len(nodes)]))
    format = Format("node-link JSON", numbers_nodes=are_numbered)
    return attributes.read(source, options, format, attributes.elements_of(graph))


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """Cytoscape and others keep the attributes one level down."""
    inner = [record[name] for name in ("data", "attributes", "metadata") if isinstance(record.get(name), dict)]
    return _respelled({name: value for values in (*inner, record) for name, value in values.items()})


def _with_usual_ends(link: dict[str, Any], options: FileOptions) -> dict[str, Any]:
    usual = next((ends for ends in ENDS if link.keys() >= set(ends)), ENDS[0])
    names = options.source_column or usual[0], options.target_column or usual[1]
    tail, head = (link.pop(name if name in link else name.lower()) for name in names)
    link.pop("key", None)  # Two edges with the same would become one.
    # D3 puts the nodes themselves in place of their ids.
    tail, head = (end["id"] if isinstance(end, dict) else end for end in (tail, head))
    return link | {"source": tail, "target": head}


def _give_ids(nodes: list[dict[str, Any]], links: list[dict[str, Any]]) -> bool:
    """Make the ends of the links ids of nodes. Returns whether those are just the nodes' positions."""
    ends = [link[end] for link in links for end in ("source", "target")]
    wanted = set(map(as_text, ends))
    for name in ("id", "key", "name", "label"):
        if all(name in node for node in nodes) and wanted <= {as_text(node[name]) for node in nodes}:
            break
    else:
        are_positions = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
        if are_positions:
            for position, node in enumerate(nodes):
                node.update({"name": node["id"]} if "id" in node else {}, id=position)
            return True
        name = "id"
    for node in nodes:
        node["id"] = _as_id(node[name])
    for link in links:
        link.update(source=_as_id(link["source"]), target=_as_id(link["target"]))
    return False


def _as_id(value: Any) -> str:
    """NetworkX writes a tuple as a list."""
    return as_text(tuple(value) if isinstance(value, list) else value)


def _is_dict_of_dicts(data: dict[str, Any]) -> bool:
    """Of nodes and their neighbours, and not of sections such as `nodes` and `edges` with their records."""
    are_sections = "nodes" in _respelled(data) and not _respelled(data).keys().isdisjoint(SECTIONS_OF_EDGES)
    are_rows = all(isinstance(row, dict) and _is_list_of_records(list(row.values())) for row in data.values())
    return are_rows and not are_sections


def _read_dict_of_dicts(source: Source, options: FileOptions, data: dict[str, Any]) -> Reading:
    import networkx as nx

    is_mirrored = all(data.get(head, {}).get(tail) == data[tail][head] for tail in data for head in data[tail])
    graph: nx.Graph[str] = nx.from_dict_of_dicts(data, nx.Graph if is_mirrored else nx.DiGraph)
    return attributes.read(source, options, Format("a dict of dicts"), attributes.elements_of(graph))


def _read_adjacency_data(source: Source, options: FileOptions, data: dict[str, Any]) -> Reading:
    import networkx as nx

    graph = nx.adjacency_graph(data)
    return attributes.read(source, options, Format("adjacency JSON"), attributes.elements_of(graph))
