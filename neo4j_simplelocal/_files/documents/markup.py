"""XML as a stream of tags with line numbers, within limits. Entities and external references are refused."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException, expatreader

from ..._notices import Notice
from ..packing import BLOCK
from ..text import FIELD_LIMIT, LINE_LIMIT, Source

ELEMENT_LIMIT = 4 * LINE_LIMIT  # bytes
DEPTH_LIMIT = 1000
# The line, the tag without its prefix, and that of its parent. Then a start has attributes, and an end has text.
Event = tuple[int, str, str | None, Mapping[str, str] | None, str]


def root_tag(source: Source) -> str:
    return next(events(source))[1]


def events(source: Source) -> Iterator[Event]:
    parser: Any = expatreader.create_parser(forbid_external=False)
    parser.setFeature("http://xml.org/sax/features/external-general-entities", False)
    handler = _Handler(source, parser)
    parser.setContentHandler(handler)
    try:
        with source.open() as file:
            while block := file.read(BLOCK):
                handler.unparsed += len(block)
                parser.feed(block)
                if handler.unparsed > ELEMENT_LIMIT:
                    raise source.error(parser.getLineNumber(), Notice("element_too_long", most=ELEMENT_LIMIT))
                yield from handler.found
                handler.found.clear()
        parser.close()
        yield from handler.found
    except SAXParseException as error:
        raise source.error(
            error.getLineNumber(), Notice("invalid_document", kind="XML", cause=error.getMessage())
        ) from None
    except DefusedXmlException:
        raise source.error(None, Notice("xml_entities")) from None
    except (LookupError, ValueError) as error:
        raise source.error(1, Notice("xml_encoding", error=error)) from None


class _Handler(ContentHandler):
    def __init__(self, source: Source, parser: Any) -> None:
        super().__init__()
        self.found: list[Event] = []
        self.unparsed = 0
        self._source, self._parser = source, parser
        self._path: list[str | None] = [None]
        self._text = ""

    def startElement(self, name: str, attrs: Any) -> None:
        tag, line = name.rpartition(":")[2], self._parser.getLineNumber()
        if self._path[-1] is None and tag not in ("graphml", "gexf"):
            raise self._source.error(line, Notice("xml_element", tag=tag))
        if len(self._path) > DEPTH_LIMIT:
            raise self._source.error(line, Notice("xml_too_deep", most=DEPTH_LIMIT))
        self.found.append((line, tag, self._path[-1], attrs, ""))
        self._path.append(tag)
        self.unparsed, self._text = 0, ""

    def characters(self, content: str) -> None:
        if len(self._text) <= FIELD_LIMIT:  # Longer text is no key or weight, and this much shows it.
            self._text = (self._text + content).lstrip()

    def endElement(self, name: str) -> None:
        tag = self._path.pop() or ""
        self.found.append((0, tag, self._path[-1], None, self._text.strip()))
        self.unparsed, self._text = 0, ""
