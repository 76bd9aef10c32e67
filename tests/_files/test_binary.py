"""Parquet is read, and other binary formats are named."""

import gzip
import io
import pickle
import sqlite3
import sys
import tarfile
from contextlib import closing

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.orc
import pytest
import scipy.io
from support.files import read_all, spelled
from support.notices import having, refused

import neo4j_simplelocal as sl
from neo4j_simplelocal._files.seeds import read_seeds

EDGES = pd.DataFrame({"source": ["007", "NA"], "target": ["NA", "1e5"], "weight": np.float32([0.1, 1234])})


def sqlite(path):
    with closing(sqlite3.connect(path)) as file:
        EDGES.to_sql("edges", file)


def tar(path):
    with tarfile.open(path, "w:gz") as archive:
        archive.addfile(tarfile.TarInfo("edges.csv"))


def numpy(path):
    with path.open("wb") as file:
        np.save(file, np.eye(3))


WRITERS = {
    "Arrow or Feather": EDGES.to_feather,
    "ORC": lambda path: pyarrow.orc.write_table(pa.Table.from_pandas(EDGES), path),
    "Python pickle": lambda path: path.write_bytes(gzip.compress(pickle.dumps(EDGES))),
    "NumPy": numpy,
    "MATLAB": lambda path: scipy.io.savemat(path, {"A": np.eye(3)}, appendmat=False),
    "SQLite": sqlite,
    "Stata": lambda path: EDGES.to_stata(path, version=117),
    "Zstandard": lambda path: path.write_bytes(pa.compress(b"1 2\n", "zstd", asbytes=True)),
    "tar archive": tar,
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_binary_format_is_named(tmp_path, name):
    WRITERS[name](path := tmp_path / "edges.dat")
    with pytest.raises(sl.SimpleLocalError, match=f"this is .*{name}.*, which is not read"):
        read_all(path)
    with pytest.raises(sl.SimpleLocalError, match=name):
        read_seeds(path, None, None)


@pytest.mark.parametrize("gene", ["PAR1", "ORC", "ORC1", "FEA1", "DZV1"])
@pytest.mark.parametrize("mark", ",\t")
def test_text_may_begin_as_a_binary_format_does(save, gene, mark):
    assert spelled(read_all(save(f"{gene}{mark}b\nb{mark}{gene}\n"))) == f"{gene}>b b>{gene}"


def test_parquet_keeps_text_and_numbers_and_leaves_out_the_index(tmp_path):
    EDGES.set_axis([7, 3]).to_parquet(path := tmp_path / "edges.bin", index=True)
    assert read_all(path) == [("007", "NA", 0.1, None, 1), ("NA", "1e5", 1234, None, 2)]
    assert read_seeds(path, "target", None) == ["NA", "1e5"]


def test_an_error_in_parquet_names_its_row(tmp_path):
    EDGES.assign(target=["NA", None]).to_parquet(path := tmp_path / "edges.parquet")
    with refused(having("in_file", place=", row 2") + having("key_missing", what="target")):
        read_all(path)


def test_damaged_parquet_is_refused(save):
    EDGES.to_parquet(file := io.BytesIO())
    with refused("invalid_document", kind="Parquet"):
        read_all(save(file.getvalue()[:-9]))


def test_without_pyarrow_the_extra_is_named(save, monkeypatch):
    path = save(EDGES.to_parquet())
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with refused("extra_needed", extra="parquet"):
        read_all(path)
