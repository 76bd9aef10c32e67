"""gzip, bzip2, xz and a zip of one file, and the binary formats that are only named in an error."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._errors import SimpleLocalError
from .._notices import Notice, listing

ZIP = rb"PK\x03\x04"
OPENERS: dict[bytes, Callable[[Path], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}
BESIDE_THE_DATA = re.compile(r"__MACOSX/|.*/$|(?:.*/)?(?:\.DS_Store|(?:readme|licen[cs]e)(?:\.\w+)?)$", re.IGNORECASE)
NOT_READ = {
    rb"(?s:.{257})ustar[\0 ]": "a tar archive",
    rb"\x28\xb5\x2f\xfd|\x04\x22\x4d\x18|\xff\x06\0\0sNaPpY": "packed with Zstandard, LZ4 or Snappy",
    rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07": "a 7-Zip or RAR archive",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    rb"D[ZG]V[12][\0-\x08\x1f\x28]": "a Neo4j dump, for neo4j-admin database load",
    rb"ARROW1\0\0|FEA1\0|\xff\xff\xff\xff(?s:..)\0\0": "an Arrow or Feather file",
    rb"Obj\x01|ORC[\0-\x08\x0b\x0e-\x1f]|ORC\n[\0-\x1f]|ORC(?s:.)\0\0": "an Avro or ORC file",
    rb"\x80[\x02\x03][c\]}(X]|\x80[\x04\x05][\x95\]}]": "a Python pickle",
    rb"\x93NUMPY|\x89HDF\r\n|MATLAB \d\.\d MAT-file": "a NumPy, HDF5 or MATLAB file",
    rb"RD[XB][23]\n|X\n\0\0\0[\x02\x03]|<stata_dta>|\$FL[23]@\(#\)": "a data file of R, Stata or SPSS",
    rb"SQLite format 3\0|(?s:.{8})DUCK(?s:.)\0\0\0": "a SQLite or DuckDB database",
    rb"%PDF-\d|\x89PNG|\xff\xd8\xff|GIF8[79]a": "a PDF or an image",
}


def content(path: Path, head: bytes, name: str) -> tuple[Any, str] | None:
    """If the file is packed, what it holds as an open file, and the name of that. A workbook is not unpacked."""
    for signature, opener in OPENERS.items():
        if re.match(signature, head):
            return opener(path), re.sub(r"(?i)\.(?:gz|bz2|xz)$", "", name)
    if not re.match(ZIP, head):
        return None
    with zipfile.ZipFile(path) as archive:
        names = [member for member in archive.namelist() if not BESIDE_THE_DATA.match(member)]
        if "[Content_Types].xml" in names:
            return None
        if "mimetype" in names:
            raise SimpleLocalError(Notice("binary_file", kind="an OpenDocument file"))
        if len(names) != 1:
            raise SimpleLocalError(Notice("zip_of_several", held=listing(names) or "no file"))
        return archive.open(names[0]), names[0]
