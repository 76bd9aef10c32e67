"""Which format a file has, told from how it begins."""

import re
from collections.abc import Callable
from functools import partial

from .._notices import Notice
from .._options import FileOptions
from . import parquet, rows, workbook
from .documents import dict_lines, json_graphs, networks, xml_graphs
from .reading import Reading
from .tables.header import names_ends
from .tables.layouts import read_table
from .tables.table import IsHeader, Table
from .text import Source

COMMENTS = r"(?:[#%].*\n\s*)*+"
MERE_PAIRS = rf" +matrix +coordinate.*\n\s*{COMMENTS}\d+[ \t,]+\d+ *\n"  # with no sizes, the banner is a comment
TITLE = r"(?:.*\n){1,10}?\s*"
# Each with its name, and how it begins.
DOCUMENTS: dict[Callable[[Source, FileOptions], Reading], tuple[str, str]] = {
    xml_graphs.read: ("XML", r"<(?:\?xml|graphml|gexf|!)"),
    networks.read_market: ("Matrix Market", rf"%%matrixmarket|%+ ?matrixmarket(?!{MERE_PAIRS})"),
    networks.read_pajek: ("Pajek", COMMENTS + r"\*(?:network\b|vertices\s+\d)"),
    networks.read_gml: ("GML", COMMENTS + r'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,5}graph\s*\[\s'),
    json_graphs.read: ("JSON", r'(?:\{\s*"[^"]*"\s*:|\[\s*(?:\{\s*"|\[\s*["\d]))(?![^\n]*[}\]][\t;][^\n]*[^}\]\s]\n)'),
}
# Text that would pass for a table of edges.
NOT_READ = {
    r'(?:(?://|#).*\n\s*|/\*(?s:.*?)\*/\s*)*+(?:strict\s+)?(?:di)?graph\s*(?:\w+|"[^"]*")?\s*\{(?!\S*:|\})': "DOT",
    r"nodedef>": "GDF",
    r"dl[\s,]+(?:n|nr|nm)\s*=|\*(?:node|tie) data": "UCINET's DL or VNA",
    rf"\(tlp\b|{COMMENTS}leda\.graph|(?:c\b.*\n\s*)*+p +[a-z]+ +\d+ +\d+\s*\n": "TLP, LEDA or DIMACS",
    r":?begin\s*\n|(?:create|merge) *\(\w*:|create (?:\w+ )?(?:constraint|index) |unwind \[": "a Cypher script",
    r"@prefix |@base |prefix \w*: <|(?:#.*\n\s*)*+(?:<[^>\s]*>|_:\w+)\s+<[^>\s]*>\s.*\.\s*(?:\n|$)": "RDF",
    r"\+[-=]{3}[-=+]*\+\n|\xe2(?:\x95[\x92\x94]|\x94\x8c)": "a table drawn with lines",
    r"\[?\([^()\n]+,[^()\n]+\)(?:,? *\n|, *\(|\])": "Python's text for tuples",
    r"<html|version https://git-lfs": "a web page or a Git LFS pointer",
}
NOT_READ_BY_SUFFIX = {".lgl": "LGL", ".tgf": "Trivial Graph Format"}  # Nothing inside tells these from a table.


def read(source: Source, options: FileOptions) -> Reading:
    is_text = not (parquet.is_parquet(source) or workbook.is_workbook(source))
    if is_text and (reader := _document_reader(source)):
        with source.explaining(DOCUMENTS[reader][0]):
            return reader(source, options)
    if is_text and dict_lines.fits(source, options):
        return dict_lines.read(source, options)
    return read_table(table_of(source, options, partial(names_ends, options)), options)


def table_of(source: Source, options: FileOptions, is_header: IsHeader) -> Table:
    """Only in Parquet is the header set apart. `is_header` tells which of several sheets is meant."""
    if parquet.is_parquet(source):
        return parquet.read(source)
    if workbook.is_workbook(source):
        return workbook.read(source, options.sheet, is_header)
    if _document_reader(source):
        raise source.error(None, Notice("nodes_need_tables"))
    delimiter = rows.find_delimiter(source, options.delimiter)
    table = Table.of(source, partial(rows.delimited, source, delimiter), delimiter)
    if any(fields[1:] for fields in table.top):
        source.note(Notice("delimiter_found", between="whitespace" if delimiter == " " else repr(delimiter)))
    return table


def _document_reader(source: Source) -> Callable[[Source, FileOptions], Reading] | None:
    start = source.head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")  # as ASCII, in any encoding
    text = re.sub(r"\r\n?", "\n", start.lower().decode("latin-1"))
    for reader, (_, signature) in DOCUMENTS.items():
        if re.match(signature, text):
            return reader
    unread = (name for signature, name in NOT_READ.items() if re.match(signature, text))
    if name := next(unread, NOT_READ_BY_SUFFIX.get(source.suffix)):
        raise source.error(None, Notice("format_not_read", name=name))
    for name, signature in DOCUMENTS.values():
        if re.match(f"{TITLE}(?:{signature})", text):
            raise source.error(None, Notice("format_below_text", name=name))
    return None
