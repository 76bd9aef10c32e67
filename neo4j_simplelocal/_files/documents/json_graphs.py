"""JSON: node-link data, APOC's export, NetworkX's dicts, and records or pandas' layouts as a table."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ..._notices import Notice
from ..._options import FileOptions
from ..reading import Reading
from ..rows import trimmed
from ..tables.header import names_ends
from ..tables.layouts import read_adjacency, read_table
from ..tables.table import Table
from ..text import Source
from . import attributes
from .attributes import Element, Format, as_text, as_texts

Record = dict[str, Any]
ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("start", "end"))
EDGE_LISTS = ("links", "edges", "rels", "relationships")
STRUCTURE = frozenset(("nodes", *EDGE_LISTS, "id", *(name for ends in ENDS for name in ends)))
SPARSEST = 100  # cells of a table for each value in its records, so that its size stays linear in the file's


def read(source: Source, options: FileOptions) -> Reading:
    import networkx as nx

    text = source.text()
    is_lines = re.match(r"[\[{][^\n]*[}\]]\s*\n\s*[\[{]", text)
    data = [json.loads(line) for line in text.split("\n") if line.strip()] if is_lines else json.loads(text)
    data = _records_of_frame(data, options) if isinstance(data, dict) else data
    if isinstance(data, list):
        return _read_list(source, options, data)
    for graph in [_respelled(one) for one in (data.get("elements"), data.get("graph"), data) if isinstance(one, dict)]:
        lists = [list(part.values()) if isinstance(part, dict) else part for part in map(graph.get, EDGE_LISTS)]
        if edge_lists := [part for part in lists if part and _are_records(part)]:
            if any(other != edge_lists[0] for other in edge_lists):
                raise source.error(None, Notice("two_edge_lists"))
            return _read_node_link(source, options, graph.get("nodes") or [], edge_lists[0])
    if all(isinstance(row, list) and all(isinstance(one, str | int) for one in row) for row in data.values()):
        return read_adjacency(_table(source, [[node, *neighbours] for node, neighbours in data.items()]), options)
    if "nodes" in data and "adjacency" in data:
        found = nx.adjacency_graph(data)
    elif all(isinstance(row, dict) and _are_records(list(row.values())) for row in data.values()):
        is_mirrored = all(data.get(head, {}).get(tail) == data[tail][head] for tail in data for head in data[tail])
        found = nx.from_dict_of_dicts(data, nx.Graph if is_mirrored else nx.DiGraph)
    else:
        raise source.error(None, Notice("json_not_a_graph"))
    return attributes.read(source, options, Format("JSON of neighbours"), attributes.elements_of(found))


def _respelled(record: Record) -> Record:
    """With `nodes` for `Nodes`, `source` for `SOURCE` and so on, unless it has both."""
    usual = {name: name.lower() for name in record if name.lower() in STRUCTURE and name.lower() not in record}
    return {usual.get(name, name): value for name, value in record.items()}


def _are_records(data: Any) -> bool:
    return isinstance(data, list) and all(isinstance(item, dict) for item in data)


def _records_of_frame(data: Record, options: FileOptions) -> Any:
    """A table's rows, in each layout of pandas' `to_json` but the plain list. Other data stays as it is."""
    parts = list(data.values())
    if data.keys() >= {"columns", "data"}:
        return [dict(zip(map(as_text, data["columns"]), row, strict=True)) for row in data["data"]]
    if data.keys() == {"schema", "data"}:
        return [{name: value for name, value in row.items() if name != "index"} for row in data["data"]]
    if len(data) < 1000 and names_ends(options, list(data)) and all(isinstance(part, dict | list) for part in parts):
        columns = [part if isinstance(part, dict) else dict(enumerate(part)) for part in parts]
        return [dict(zip(data, (column.get(row) for column in columns), strict=True)) for row in columns[0]]
    is_by_row = _are_records(parts) and parts and not any(isinstance(one, dict | list) for one in parts[0].values())
    return parts if is_by_row and names_ends(options, list(parts[0])) else data


def _read_list(source: Source, options: FileOptions, items: list[Any]) -> Reading:
    if all(isinstance(item, list) for item in items):
        return read_table(_table(source, items), options)
    if all(record.get("type") in ("node", "relationship") for record in items):
        return attributes.read(source, options, attributes.APOC, _apoc_elements(items))
    names = list(dict.fromkeys(name for record in items for name in record))
    if len(names) * len(items) > SPARSEST * sum(map(len, items)):
        raise ValueError("its records have hardly a field in common")
    return read_table(_table(source, [names, *(list(map(one.get, names)) for one in items)]).headed(0), options)


def _table(source: Source, rows: list[list[Any]]) -> Table:
    numbered = [(0, fields) for row in rows if (fields := trimmed(list(map(as_text, row))))]
    return Table.of(source, lambda: iter(numbered))


def _apoc_elements(records: list[Record]) -> Iterator[Element]:
    for record in records:
        values = as_texts(record.get("properties") or {})
        if record["type"] == "node":
            yield 0, as_text(record["id"]), None, values
        else:
            tail, head = (as_text(record[end]["id"]) for end in ("start", "end"))
            yield 0, tail, head, values | as_texts({"_type": record.get("label")})


def _read_node_link(source: Source, options: FileOptions, nodes: Any, links: list[Record]) -> Reading:
    """NetworkX's reader would need most of this done for it, and merges edges that have one key."""
    if isinstance(nodes, dict):  # JSON Graph Format
        nodes = [{**values, "id": id} for id, values in nodes.items()]
    if all(link.get("type") == "relationship" for link in links):
        return attributes.read(source, options, attributes.APOC, _apoc_elements([*nodes, *links]))
    nodes, edges = [_flat(node) if isinstance(node, dict) else {"id": node} for node in nodes], list[Element]()
    for link in map(_flat, links):
        usual = next((ends for ends in ENDS if link.keys() >= set(ends)), ENDS[0])
        names = options.source_column or usual[0], options.target_column or usual[1]
        tail, head = (_as_id(link.pop(name if name in link else name.lower())) for name in names)
        edges.append((0, tail, head, as_texts(link)))
    ends = {end for edge in edges for end in edge[1:3]}
    ids = {name: [_as_id(node.get(name)) for node in nodes] for name in ("id", "key", "name", "label")}
    ids["position"] = [str(position) for position in range(len(nodes))]
    key = next((name for name in ids if all(ids[name]) and ends <= set(ids[name])), "id")
    values = (as_texts({"name": node.get("id")} | node) for node in nodes)
    declared = [(0, id, None, its) for id, its in zip(ids[key], values, strict=True)]
    return attributes.read(source, options, Format("node-link JSON", numbers_nodes=key == "position"), declared + edges)


def _flat(record: Record) -> Record:
    """Cytoscape and others keep the attributes one level down."""
    inner = [record[name] for name in ("data", "attributes", "metadata") if isinstance(record.get(name), dict)]
    return _respelled({name: value for values in (*inner, record) for name, value in values.items()})


def _as_id(value: Any) -> str:
    """D3 puts a node itself in place of its id, and NetworkX writes a tuple as a list."""
    return as_text(value["id"] if isinstance(value, dict) else tuple(value) if isinstance(value, list) else value)
