"""GraphML, read as a stream and with line numbers. Entities and external references are refused."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException, expatreader

from .._errors import suggestion
from .numbers import Weights
from .text import BLOCK, FIELD_LIMIT, LINE_LIMIT, Source
from .weights import is_unweighted

Entry = tuple[int, str, str | None, float | None]  # line, source, target, weight; a node alone has no target


def entries(source: Source, options: Mapping[str, Any]) -> Iterator[Entry]:
    parser: Any = expatreader.create_parser(forbid_external=False)
    parser.setFeature("http://xml.org/sax/features/external-general-entities", False)
    handler = _Handler(source, options, parser)
    parser.setContentHandler(handler)
    try:
        with source.open() as file:
            while block := file.read(BLOCK):
                handler.unparsed += len(block)
                parser.feed(block)
                if handler.unparsed > 4 * LINE_LIMIT:
                    raise source.error(parser.getLineNumber(), f"an element is over {4 * LINE_LIMIT:,} bytes long.")
                yield from handler.found
                handler.found.clear()
        parser.close()
        yield from handler.found
    except SAXParseException as error:
        raise source.error(error.getLineNumber(), f"this is not valid XML ({error.getMessage()}).") from None
    except DefusedXmlException:
        raise source.error(None, "it declares XML entities, which are not read. Export it again.") from None
    except (LookupError, ValueError) as error:
        raise source.error(1, f"its declared encoding cannot be read ({error}). Save it as UTF-8.") from None


class _Handler(ContentHandler):
    def __init__(self, source: Source, options: Mapping[str, Any], parser: Any) -> None:
        super().__init__()
        self.found: list[Entry] = []
        self.unparsed = 0
        self._source, self._options, self._parser = source, options, parser
        self._wanted = str(options["weight_column"] or "weight").casefold()
        self._weights = Weights(source, options["decimal"] or "point", options["default_weight"])
        self._path: list[str] = []
        self._names: list[str] = []
        self._keys: set[str] = set()  # NetworkX declares the weight once for each type that it has.
        self._default = ""
        self._in_weight_key = False
        self._edge: tuple[int, str, str] = (0, "", "")
        self._text: str | None = None
        self._weight = ""

    def startElement(self, name: str, attrs: Any) -> None:
        tag, line, self.unparsed = name.rpartition(":")[2], self._parser.getLineNumber(), 0
        parent = self._path[-1] if self._path else None
        self._path.append(tag)
        if (parent is None and tag != "graphml") or tag == "hyperedge" or len(self._path) > 1000:
            raise self._source.error(line, f"<{tag}> cannot be read here. Export plain GraphML, or a CSV edge list.")
        if tag == "key" and attrs.get("for", "all") in ("edge", "all"):
            self._names.append(attrs.get("attr.name", attrs.get("id", "")))
            self._in_weight_key = self._names[-1].casefold() == self._wanted
            self._keys |= {attrs.get("id")} if self._in_weight_key else set()
        elif tag == "graph" and self._options["weight_column"] and not is_unweighted(self._options) and not self._keys:
            problem = f"edges have no attribute {self._wanted!r}.{suggestion(self._wanted, self._names)}"
            raise self._source.error(None, f"{problem} Check `weight_column`.")
        elif tag == "node" and parent == "graph":
            self.found.append((line, attrs.get("id", ""), None, None))
        elif tag == "edge" and parent == "graph":
            self._edge, self._weight = (line, attrs.get("source", ""), attrs.get("target", "")), ""
        elif (tag == "default" and self._in_weight_key) or (parent == "edge" and attrs.get("key") in self._keys):
            self._text = ""

    def characters(self, content: str) -> None:
        if self._text is not None:
            self._text = (self._text + content).lstrip()[: FIELD_LIMIT + 1]

    def endElement(self, name: str) -> None:
        tag, self.unparsed = self._path.pop(), 0
        if self._text is not None:
            self._weight, self._text = self._text.strip(), None
            self._default = self._weight if tag == "default" else self._default
        elif tag == "key":
            self._in_weight_key = False
        elif tag == "edge" and self._path[-1] == "graph":
            weight = self._weights.read(self._weight or self._default, self._edge[0]) if self._keys else None
            self.found.append((*self._edge, weight))
