"""Packed files, and the limits on what a file may hold."""

import bz2
import csv
import gzip
import io
import lzma
import zipfile

import pyarrow as pa
import pyarrow.parquet
import pytest
from support.files import edges_of, read_all, spelled
from support.notices import having, refused

import neo4j_simplelocal as sl
from neo4j_simplelocal._files.headings import MOST_NAMES
from neo4j_simplelocal._files.text import LINE_LIMIT


def zipped(content, names=("edges.sif",)):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return file.getvalue()


PACKERS = {"gz": gzip.compress, "bz2": bz2.compress, "xz": lzma.compress, "zip": zipped}


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_packed_file_is_read_as_what_it_holds(save, suffix):
    assert spelled(read_all(save(PACKERS[suffix](b"1 2 3\n4 5 6\n"), f"edges.sif.{suffix}"))) == "1>3 4>6"


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_packed_file_that_is_cut_short_is_refused(save, suffix):
    with pytest.raises(sl.SimpleLocalError, match="Copy it again"):
        read_all(save(PACKERS[suffix](b"1 2\n" * 100)[:-12]))


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_file_that_unpacks_too_far_is_refused_before_it_is_parsed(save, monkeypatch, suffix):
    monkeypatch.setattr("neo4j_simplelocal._files.text.UNPACKED_FREE", 1 << 16)
    malformed = b"<graphml></wrong>" + b" " * (1 << 22)
    with refused("unpacks_too_large", ratio=100):
        read_all(save(PACKERS[suffix](malformed)))


def test_a_zip_holds_one_file_and_is_packed_once(save):
    assert spelled(read_all(save(zipped("1 2\n", ["a.txt", "README.md", "__MACOSX/._a.txt"])))) == "1>2"
    with refused("zip_of_several", held="'a.txt', 'b.txt'"):
        read_all(save(zipped("1 2\n", ["a.txt", "b.txt"])))
    with refused("binary_file", kind="packed twice"):
        read_all(save(zipped(gzip.compress(b"1 2\n"))))


def test_a_field_may_be_as_long_as_a_line(save):
    assert spelled(read_all(save(f"source,target,note\n1,2,{'x' * (LINE_LIMIT - 10)}\n"))) == "1>2"
    assert csv.field_size_limit() < LINE_LIMIT  # The program's own setting is left alone.
    with refused(
        having("in_file", place=", line 2")
        + having("unreadable_row", problem="field larger than field limit (1048576)")
    ):
        read_all(save('source,target,note\n1,2,"' + ("x" * 1023 + "\n") * 1025 + '"\n'))


def test_of_a_very_wide_table_only_so_many_columns_are_looked_at(save):
    names = [f"c{i}" for i in range(MOST_NAMES + 2)]
    with refused("too_many_columns", width=16386):
        read_all(save(",".join(names)))
    assert len(edges_of(save(",".join(names)), layout="adjacency")) == MOST_NAMES + 1
    path = save(",".join(["source", "target", *names]) + "\n" + ",".join(["1", "2", *"x" * MOST_NAMES, "7", "x"]))
    assert spelled(read_all(path, weight_column=names[-2])) == "1>2:7"


def parquet_of(column):
    table, file = pa.table({"source": column, "target": column}), io.BytesIO()
    pyarrow.parquet.write_table(table, file, compression="zstd", store_schema=False, dictionary_pagesize_limit=1 << 26)
    return file.getvalue()


def repeated(text, count):
    return pa.DictionaryArray.from_arrays(pa.repeat(0, count).cast(pa.int32()), [text])


BOMBS = {
    "one long text in every row": lambda: parquet_of(repeated("x" * 4_000_000, 2000)),
    "one number in very many rows": lambda: parquet_of(pa.repeat(1, 10_000_000).cast(pa.int8())),
    "a long list": lambda: parquet_of(pa.ListArray.from_arrays([0, 2000], repeated("x" * 4_000_000, 2000))),
    "packed JSON": lambda: gzip.compress(b'{"links": [' + b"{}," * 20_000_000 + b"{}]}"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_small_file_that_unfolds_to_gigabytes_is_refused(save, name):
    path = save(BOMBS[name]())
    assert path.stat().st_size < 100_000
    with refused("unpacks_too_large"):
        read_all(path)
