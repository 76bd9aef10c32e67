"""Which format a file has, told from how it begins."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from .._notices import Notice
from .._options import FileOptions
from . import market, parquet, rows
from .documents import dict_lines, gexf, gml, graphml, json_graphs, markup, pajek
from .reading import Reading
from .tables.header import is_header
from .tables.layouts import read_columns, read_table
from .tables.table import Table
from .text import STRAY, Source
from .workbook import is_workbook, open_sheet

START = 1 << 16  # bytes in which the format must show, after any comments
COMMENTS = r"(?:[#%].*\n\s*)*+"
C_COMMENTS = r"(?:(?://|#).*\n\s*|/\*(?s:.*?)\*/\s*)*+"
MERE_PAIRS = rf" +matrix +coordinate.*\n\s*{COMMENTS}\d+[ \t,]+\d+ *\n"  # with no sizes, the banner is a comment
TITLE = r"(?:.*\n){1,10}?\s*"
JOINED_BY_HARD_SPACE = re.compile(r"[^\W\d]\u00a0\w|\w\u00a0[^\W\d]")


def _read_xml(source: Source, options: FileOptions) -> Reading:
    return (gexf.read if markup.root_tag(source) == "gexf" else graphml.read)(source, options)


SIGNATURES: dict[str, Callable[[Source, FileOptions], Reading]] = {
    r"<(?:\?xml|graphml|gexf|!)": _read_xml,
    rf"%%matrixmarket|%+ ?matrixmarket(?!{MERE_PAIRS})": market.read,
    COMMENTS + r"\*(?:network\b|vertices\s+\d)": pajek.read,
    COMMENTS + r'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,5}graph\s*\[': gml.read,
    r'\{\s*"[^"]*"\s*:|\[\s*(?:\{\s*"|\[\s*["\d])': json_graphs.read,
}
# Text that would pass for a table of edges.
NOT_READ = {
    C_COMMENTS + r'(?:strict\s+)?(?:di)?graph\s*(?:\w+|"[^"]*")?\s*\{(?!\S*:|\})': "Graphviz DOT",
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
NOT_READ_BY_SUFFIX = {".lgl": "LGL", ".tgf": "Trivial Graph Format"}  # Nothing inside tells these from a table.
# How a format begins, for when something stands above that.
BELOW_A_TITLE = {
    rf"%+ ?matrixmarket(?!{MERE_PAIRS}) +matrix ": "Matrix Market",
    r"\*vertices +\d": "Pajek",
    r"graph\s*\[\s": "GML",
    r"<(?:\?xml|graphml|gexf)[ >]": "XML",
    r'[\[{](?: *\n\s*[{"]|\{?"[^\t\n]*[}\]] *(?:\n|$))': "JSON",
}


@contextmanager
def recognised(source: Source, options: FileOptions) -> Iterator[Reading]:
    if parquet.is_parquet(source):
        yield read_columns(parquet.read(source), options)
    elif is_workbook(source):
        with open_sheet(source, options.sheet, partial(is_header, options)) as table:
            yield read_table(table, options)
    else:
        yield _reader_for(source)(source, options)


@contextmanager
def as_table(source: Source, options: FileOptions, is_header: rows.IsHeader) -> Iterator[Table]:
    """For a file that can be nothing else. Only in Parquet is the header set apart."""
    if parquet.is_parquet(source):
        yield parquet.read(source)
    elif is_workbook(source):
        with open_sheet(source, options.sheet, is_header) as table:
            yield table
    elif _reader_for(source) is _read_text:
        source.has_comments_among_rows = False  # Any text may come first in a row, such as "# of calls".
        first = next((line for line in source.lines() if line.strip(STRAY)), "").strip(STRAY)
        is_one_column = not re.search("[ \t;|,]", first) and is_header([first])  # Its keys may hold spaces.
        yield _delimited(source, replace(options, delimiter="comma") if is_one_column else options, is_header)
    else:
        raise source.error(None, Notice("nodes_need_tables"))


def _reader_for(source: Source) -> Callable[[Source, FileOptions], Reading]:
    start = _start(source)
    for signature, reader in SIGNATURES.items():
        if re.match(signature, start):
            return reader
    unread = (name for signature, name in NOT_READ.items() if re.match(signature, start))
    if name := next(unread, NOT_READ_BY_SUFFIX.get(source.suffix)):
        raise source.error(None, Notice("format_not_read", name=name))
    for signature, name in BELOW_A_TITLE.items():
        if re.match(f"{TITLE}(?:{signature})", start):
            raise source.error(None, Notice("format_below_text", name=name))
    return _read_text


def _start(source: Source) -> str:
    """The first lines in lower case, with their ASCII letters right in any encoding."""
    with source.open() as file:
        start = file.read(START).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return re.sub(r"\r\n?", "\n", start.lower().decode("latin-1"))


def _read_text(source: Source, options: FileOptions) -> Reading:
    if dict_lines.fits(source, options):
        return dict_lines.read(source, options)
    table = _delimited(source, options, partial(is_header, options))
    between = "whitespace" if table.delimiter == rows.WHITESPACE else repr(table.delimiter)
    source.note(Notice("delimiter_found", between=between))
    if table.delimiter == rows.WHITESPACE and options.delimiter is None:
        _doubt_hard_spaces(table)
    return read_table(table, options)


def _delimited(source: Source, options: FileOptions, is_header: rows.IsHeader) -> Table:
    delimiter = rows.find_delimiter(source, options.delimiter, is_header)
    return Table.of(source, partial(rows.delimited, source, delimiter), delimiter)


def _doubt_hard_spaces(table: Table) -> None:
    """Text that was copied from a web page may have them in place of some of its spaces."""
    for line, fields in table.sample:
        if any(map(JOINED_BY_HARD_SPACE.search, fields)):
            table.source.guess(Notice("no_break_space", line=line))
            return
