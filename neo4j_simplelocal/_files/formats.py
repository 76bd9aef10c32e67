"""Which format a file has, told from how it begins."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from . import market, rows
from .documents import dict_lines, gexf, gml, graphml, json_graphs, markup, pajek
from .reading import Options, Reading
from .tables.header import is_header
from .tables.layouts import read_table
from .tables.table import Table
from .text import Source
from .workbook import is_workbook, open_workbook

START = 1 << 16  # bytes in which the format must show, after any comments
COMMENTS = r"(?:[#%].*\n\s*)*+"


def _read_xml(source: Source, options: Options) -> Reading:
    return (gexf.read if markup.root_tag(source) == "gexf" else graphml.read)(source, options)


SIGNATURES: dict[str, Callable[[Source, Options], Reading]] = {
    r"<(?:\?xml|graphml|gexf|!)": _read_xml,
    r"%+ ?matrixmarket": market.read,
    COMMENTS + r"\*(?:network\b|vertices\s+\d)": pajek.read,
    COMMENTS + r'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,5}graph\s*\[': gml.read,
    r'\{\s*"[^"]*"\s*:|\[\s*(?:\{\s*"|\[\s*["\d])': json_graphs.read,
}
# Text that would pass for a table of edges.
NOT_READ = {
    r'(?:(?://|#).*\n\s*)*+(?:strict\s+)?(?:di)?graph\s*(?:\w+|"[^"]*")?\s*\{(?!\S*:|\})': "Graphviz DOT",
    r"nodedef>": "GDF",
    r"dl[\s,]+(?:n|nr|nm)\s*=": "UCINET DL",
    r"\*(?:node|tie) data": "NetDraw VNA",
    r"\(tlp\b": "Tulip TLP",
    COMMENTS + r"leda\.graph": "LEDA",
    r"(?:c\b.*\n\s*)*+p +[a-z]+ +\d+ +\d+\s*\n": "DIMACS",
    r":?begin\s*\n|(?:create|merge) *\(\w*:|create (?:\w+ )?(?:constraint|index) |unwind \[": "a Cypher script",
    r"@prefix |@base |prefix \w*: <|(?:#.*\n\s*)*+(?:<[^>\s]*>|_:\w+)\s+<[^>\s]*>\s.*\.\s*(?:\n|$)": "RDF",
    r"\+[-=]{3}[-=+]*\+\n|\xe2(?:\x95[\x92\x94]|\x94\x8c)": "a table drawn with lines",
    r"\[?\([^()\n]+,[^()\n]+\)(?:,? *\n|, *\(|\])": "Python's text for tuples",
    r"<html": "a web page",
    r"version https://git-lfs": "a Git LFS pointer, not the file that it stands for",
}


@contextmanager
def recognised(source: Source, options: Options) -> Iterator[Reading]:
    if not is_workbook(source):
        yield _reader_for(source)(source, options)
        return
    with open_workbook(source) as workbook:
        sheet = workbook.choose_sheet(options["sheet"], partial(is_header, options))
        yield read_table(Table.of(source, partial(workbook.rows, sheet)), options)


def _reader_for(source: Source) -> Callable[[Source, Options], Reading]:
    if source.head[257:263] in (b"ustar\0", b"ustar "):
        raise source.error(None, "this is a tar archive. Unpack it, and give the one file that you mean.")
    start = _start(source)
    for signature, reader in SIGNATURES.items():
        if re.match(signature, start):
            return reader
    for signature, name in NOT_READ.items():
        if re.match(signature, start):
            raise source.error(None, f"this is {name}, which is not read. Export the graph as GraphML or CSV.")
    return _read_text


def _start(source: Source) -> str:
    """The first lines in lower case, with their ASCII letters right in any encoding."""
    with source.open() as file:
        start = file.read(START).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return re.sub(r"\r\n?", "\n", start.lower().decode("latin-1"))


def _read_text(source: Source, options: Options) -> Reading:
    if dict_lines.fits(source, options):
        return dict_lines.read(source, options)
    delimiter = rows.find_delimiter(source, options["delimiter"], partial(is_header, options))
    source.note(f"fields are separated by {'whitespace' if delimiter == rows.WHITESPACE else repr(delimiter)}")
    return read_table(Table.of(source, partial(rows.delimited, source, delimiter), delimiter), options)
