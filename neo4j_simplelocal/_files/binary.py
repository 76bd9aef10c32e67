"""Binary formats that are not read, so that an error can name them."""

from __future__ import annotations

import re

from .._notices import Notice

EXPORT, UNPACK = "Export it as CSV or Parquet.", "Unpack it, and give the one file that you mean."
# How a file begins, what it then is, and what to do.
SIGNATURES = {
    rb"(?s:.{257})ustar[\0 ]": ("a tar archive", UNPACK),
    rb"\x28\xb5\x2f\xfd": ("packed with Zstandard", UNPACK),
    rb"\x04\x22\x4d\x18": ("packed with LZ4", UNPACK),
    rb"\xff\x06\0\0sNaPpY": ("packed with Snappy", UNPACK),
    rb"7z\xbc\xaf\x27\x1c": ("a 7-Zip archive", UNPACK),
    rb"Rar!\x1a\x07": ("a RAR archive", UNPACK),
    rb"\xd0\xcf\x11\xe0": ("an old or encrypted Excel file", "Save it as plain .xlsx or CSV."),
    rb"D[ZG]V[12][\0-\x08\x1f\x28]": ("a Neo4j dump", "Restore it with neo4j-admin database load."),
    rb"ARROW1\0\0|FEA1\0|\xff\xff\xff\xff(?s:..)\0\0": ("an Arrow or Feather file", EXPORT),
    rb"PARE[\0-\x08]": ("an encrypted Parquet file", "Decrypt it."),
    rb"Obj\x01": ("an Avro file", EXPORT),
    rb"ORC[\0-\x08\x0b\x0e-\x1f]|ORC\n[\0-\x1f]|ORC(?s:.)\0\0": ("an ORC file", EXPORT),
    rb"\x80[\x02\x03][c\]}(X]|\x80[\x04\x05][\x95\]}]": ("a Python pickle", EXPORT),
    rb"\x93NUMPY": ("a NumPy array", EXPORT),
    rb"MATLAB \d\.\d MAT-file": ("a MATLAB file", EXPORT),
    rb"\x89HDF\r\n": ("an HDF5 file", EXPORT),
    rb"RD[XB][23]\n|X\n\0\0\0[\x02\x03]": ("an R data file", EXPORT),
    rb"<stata_dta>": ("a Stata file", EXPORT),
    rb"\$FL[23]@\(#\)": ("an SPSS file", EXPORT),
    rb"\0{12}\xc2\xea\x81\x60": ("a SAS data set", EXPORT),
    rb"SQLite format 3\0": ("a SQLite database", EXPORT),
    rb"(?s:.{8})DUCK(?s:.)\0\0\0": ("a DuckDB database", EXPORT),
    rb"\xe2\x9b\xbe gt": ("a graph-tool file", "Export it as GraphML."),
    rb"%PDF-\d": ("a PDF", EXPORT),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": ("an image", "Is this the right file?"),
}


def refusal(head: bytes) -> Notice | None:
    """The problem and its remedy, if a file that begins so is one of these."""
    for signature, (kind, remedy) in SIGNATURES.items():
        if re.match(signature, head):
            return Notice("binary_file", kind=kind, remedy=remedy)
    return None
