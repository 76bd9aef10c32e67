"""GraphML and GEXF, through NetworkX.

It gets a copy without entities, in which the graph is directed, edges have no ids and all values are text. It would
otherwise turn edges round, merge parallel ones, and refuse the types and versions that it does not know.
"""

import io
import re
from xml.etree.ElementTree import Element, tostring

from defusedxml import DefusedXmlException, ElementTree

from ..._notices import Notice
from ..._options import FileOptions
from ..reading import Reading
from ..text import Source
from . import attributes
from .attributes import Format

GEXF = Format("GEXF", naming=("label", "name"), numbers_nodes=True, default_weight=1.0)
GRAPHML_NAMING = ("name", "label", "id")  # igraph keeps the ids that it has read in an attribute, and numbers anew.
# For each tag that matters, the attributes that it keeps, and those that it gets.
COPIED: dict[str, tuple[tuple[str, ...], dict[str, str]]] = {
    **dict.fromkeys(("nodes", "edges", "attvalues", "default", "hyperedge"), ((), {})),
    "graphml": ((), {"xmlns": "http://graphml.graphdrawing.org/xmlns"}),
    "gexf": ((), {"xmlns": "http://www.gexf.net/1.2draft"}),
    "graph": ((), {"edgedefault": "directed", "defaultedgetype": "directed"}),
    "node": (("id", "label"), {}),
    "edge": (("source", "target", "weight", "label"), {}),
    "key": (("id", "for", "attr.name"), {"attr.type": "string"}),
    "data": (("key",), {}),
    "attributes": (("class",), {}),
    "attribute": (("id", "title"), {"type": "string"}),
    "attvalue": (("for", "value"), {}),
}


def read(source: Source, options: FileOptions) -> Reading:
    import networkx as nx

    source.check_fits_in_memory()
    try:
        root = ElementTree.parse(source.path).getroot()
    except DefusedXmlException:
        raise source.error(None, Notice("xml_entities")) from None
    if root is None or _tag(root) not in ("graphml", "gexf"):
        raise source.error(None, Notice("format_not_read", name="another kind of XML"))
    copy = _copied(root)
    root.clear()
    if any(len(edge.findall("attvalues/attvalue[@for='weight']")) > 1 for edge in copy.iter("edge")):
        raise source.error(None, Notice("dynamic_weight"))
    if copy.tag == "gexf":
        return attributes.read(source, options, GEXF, attributes.elements_of(nx.read_gexf(io.BytesIO(tostring(copy)))))
    # NetworkX calls its keys d0, d1 and so on, and its ids are the nodes themselves. Gephi numbers the nodes.
    numbers_nodes = not all(re.fullmatch(r"d\d+", key.get("id", "")) for key in copy.iter("key"))
    for outer in copy.findall("graph")[:1]:  # A node may hold a graph.
        outer[:] = [element for element in copy.iter() if element.tag in ("node", "edge", "hyperedge")]
    graph = nx.read_graphml(io.BytesIO(tostring(copy)), force_multigraph=True)
    format = Format("GraphML", GRAPHML_NAMING, numbers_nodes)
    return attributes.read(source, options, format, attributes.elements_of(graph))


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _copied(element: Element) -> Element:
    tag, values = _tag(element), {"for": element.get("id", ""), **element.attrib}  # as in GEXF 1.0
    if tag == "key":  # yEd's has no name, and a node's label is inside its data.
        is_shape = values.get("yfiles.type") == "nodegraphics"
        values = {"for": "all", "attr.name": "label" if is_shape else values.get("id", ""), **element.attrib}
    if lacking := [name for name in {"node": ["id"], "edge": ["source", "target"]}.get(tag, ()) if name not in values]:
        raise KeyError(lacking[0])
    copy = Element(tag, {name: values[name] for name in COPIED[tag][0] if name in values} | COPIED[tag][1])
    copy.text = element.findtext(".//{*}NodeLabel" if tag == "data" and len(element) else ".", "").strip()
    copy.extend([_copied(child) for child in element if _tag(child) in COPIED])
    return copy
