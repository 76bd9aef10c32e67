"""A file as lines of text: unpacked, decoded, and held to the limits."""

from __future__ import annotations

import codecs
import errno
import logging
import re
import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import IO

from .._errors import SimpleLocalError, warn
from .._notices import Notice
from . import binary
from .packing import BLOCK, PackingError, is_too_large, packing_of, too_large, unpack

log = logging.getLogger(__name__)

LINE_LIMIT = 1 << 20  # characters
FIELD_LIMIT = 4096  # characters in a key, a weight or a type
STRAY = " \t\r\n\v\f\u00a0\u2007\u2009\u202f\u3000\u200b\ufeff\x1a"
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Source:
    """A file that can be read many times. `-` is standard input.

    A packed file is unpacked first, and once. So one that is past the limit is refused before any of it is parsed.
    """

    def __init__(self, path: str | PathLike[str], encoding: str | None = None, quote: str | None = None) -> None:
        if not isinstance(path, str | PathLike):
            raise SimpleLocalError(Notice("not_a_path", kind=type(path).__name__))
        self.path, self.name, self._encoding = Path(path), str(path), encoding
        self.suffix = self.path.suffix.lower()  # of the content, if the file is packed
        self.quote = "'" if quote == "single" else '"'  # around a field of a table
        self.has_comments_among_rows = True  # else such a line is a row, if it has the delimiter
        self.unit = "line"  # what its rows' numbers count
        self._quiet = False
        try:
            if self.name == "-" or not self.path.is_file():  # A pipe can be read only once, so keep a copy.
                with sys.stdin.buffer if self.name == "-" else self.path.open("rb") as pipe, self._copy() as copy:
                    shutil.copyfileobj(pipe, copy)
            self.size = self.path.stat().st_size  # as it was given
            self._unpack()
            with self.open() as file:
                self.head = file.read(4096)
        except PackingError as error:
            raise self.error(None, error.args[0]) from None
        except OSError as error:
            remedy = "Make room in the temporary folder" if error.errno == errno.ENOSPC else "Check the path"
            raise SimpleLocalError(Notice("cannot_read", path=self.name, cause=error.strerror, remedy=remedy)) from None
        if refusal := binary.refusal(self.head):
            raise self.error(None, refusal)

    @contextmanager
    def _copy(self) -> Iterator[IO[bytes]]:
        """A temporary file, which takes the place of this one once it is written."""
        folder = tempfile.mkdtemp()
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        with Path(folder, "input").open("wb") as copy:
            yield copy
        self.path = Path(folder, "input")

    def _unpack(self) -> None:
        if packing := packing_of(self.path):
            with self._copy() as copy:
                self.suffix = Path(unpack(self.path, packing, self.name, copy)).suffix.lower()
            if packing_of(self.path):
                raise self.error(None, Notice("packed_twice"))

    def place(self, line: int) -> str:
        return f"{self.unit} {line}"

    def error(self, line: int | None, problem: Notice) -> SimpleLocalError:
        place = f", {self.place(line)}" if line else ""
        return SimpleLocalError(Notice("in_file", file=self.name, place=place, problem=problem))

    def note(self, assumption: Notice) -> None:
        if not self._quiet:
            log.info("%s", Notice("about_file", file=self.name, assumption=assumption))

    def guess(self, assumption: Notice) -> None:
        if not self._quiet:
            warn(Notice("about_file", file=self.name, assumption=assumption))

    def silence(self) -> None:
        """From here on readings are only tried, so what they assume is not worth saying."""
        self._quiet = True

    def check_unpacked(self, unpacked: int) -> None:
        if is_too_large(unpacked, self.size):
            raise self.error(None, too_large())

    def open(self) -> IO[bytes]:
        return self.path.open("rb")

    def text(self) -> str:
        """All of it, for the formats that are often written on one line."""
        return self.path.read_text(self.encoding).lstrip(STRAY)

    def lines(self) -> Iterator[str]:
        """Each line with its line break as \\n, whatever the file has."""
        with self.path.open(encoding=self.encoding) as text:
            for number, line in enumerate(iter(lambda: text.readline(LINE_LIMIT + 1), ""), 1):
                if len(line) > LINE_LIMIT:
                    raise self.error(number, Notice("line_too_long", most=LINE_LIMIT))
                if "\0" in line:
                    raise self.error(number, Notice("not_text"))
                yield line

    @cached_property
    def encoding(self) -> str:
        """Found out by decoding the whole file, so that reading it cannot fail later."""
        marked = next((name for mark, name in MARKS.items() if self.head.startswith(mark)), None)
        if marked is None and self._encoding is None and len(self.head) > 1:
            even, odd = (self.head[start::2].count(0) / (len(self.head) // 2) for start in (0, 1))
            marked = "utf-16-le" if odd > 0.2 and even < odd / 4 else "utf-16-be" if even > max(0.2, 4 * odd) else None
        encoding = marked or self._encoding or "utf-8"
        line = self._undecodable(encoding)
        if line is None:
            if encoding.startswith(("utf-16", "utf-32")):
                self.note(Notice("encoding_found", encoding=encoding))
            return encoding
        if marked or self._encoding or not self._western():
            raise self.error(line, Notice("invalid_encoding", encoding=encoding))
        self.guess(Notice("read_as_western", line=line))
        return "cp1252"

    def _undecodable(self, encoding: str) -> int | None:
        """The first line that does not decode."""
        try:
            "".encode(encoding)
            decoder = codecs.getincrementaldecoder(encoding)()
        except (LookupError, UnicodeError):
            raise SimpleLocalError(Notice("no_such_encoding", encoding=encoding)) from None
        line = 1
        with self.open() as file:
            while True:
                block = file.read(BLOCK)
                try:
                    text = decoder.decode(block, final=not block)
                except UnicodeError as error:
                    good = error.object[: error.start] if isinstance(error, UnicodeDecodeError) else b""
                    return line + good.count(b"\n")
                if not block:
                    return None
                line += text.count("\n")

    def _western(self) -> bool:
        """Western text has accents here and there, and they are not UTF-8. Other alphabets come in runs."""
        single = runs = 0
        with self.open() as file:
            while block := file.read(BLOCK):
                for run in re.findall(rb"[\x80-\xff]+", block):
                    if run.decode(errors="ignore").encode() == run:
                        return False
                    single, runs = single + (len(run) < 3), runs + (len(run) >= 3)
        return 10 * runs <= single and self._undecodable("cp1252") is None
