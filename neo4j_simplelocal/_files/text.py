"""A file as lines of text: unpacked, decoded, and held to the limits."""

from __future__ import annotations

import codecs
import gzip
import io
import logging
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import IO, Any

from .._errors import SimpleLocalError, warn

log = logging.getLogger(__name__)

LINE_LIMIT = 1 << 20  # characters
FIELD_LIMIT = 4096  # characters in a key or a weight; Neo4j cannot index much longer text
UNPACKED_FREE, UNPACKED_RATIO = 64 << 20, 100  # A file may unpack to 64 MiB plus 100 times its own size.
BLOCK = 1 << 18
STRAY = " \t\r\n\v\f\u00a0\u2007\u2009\u202f\u3000\u200b\ufeff\x1a"
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Source:
    """A file that can be read many times. `-` is standard input."""

    def __init__(self, path: str | PathLike[str], encoding: str | None = None) -> None:
        if not isinstance(path, str | PathLike):
            raise SimpleLocalError(f"A file is named by its path, not by {type(path).__name__}.")
        self.path, self.name, self._encoding = Path(path), str(path), encoding
        try:
            if self.name == "-" or not self.path.is_file():  # A pipe can be read only once, so keep a copy.
                self._folder = tempfile.TemporaryDirectory()
                copy = Path(self._folder.name, "input")
                with sys.stdin.buffer if self.name == "-" else self.path.open("rb") as pipe, copy.open("wb") as file:
                    shutil.copyfileobj(pipe, file)
                self.path = copy
            with self.open() as file:
                self.head = file.read(4096)
        except OSError as error:
            raise SimpleLocalError(f"Cannot read {self.name}: {error.strerror}. Check the path.") from None

    def error(self, line: int | None, problem: str) -> SimpleLocalError:
        return SimpleLocalError(f"{self.name}{f', line {line}' if line else ''}: {problem}")

    def note(self, assumption: str) -> None:
        log.info("%s: %s", self.name, assumption)

    def guess(self, assumption: str) -> None:
        warn(f"{self.name}: {assumption}")

    def check_unpacked(self, unpacked: int, packed: int) -> None:
        if unpacked > UNPACKED_FREE + UNPACKED_RATIO * packed:
            raise self.error(None, f"it unpacks to over {UNPACKED_RATIO} times its size. If that is right, unpack it.")

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with self.path.open("rb") as file:
            if file.peek(2)[:2] != b"\x1f\x8b":
                yield file
                return
            try:
                yield io.BufferedReader(_Unpacked(self, file), BLOCK)
            except (gzip.BadGzipFile, EOFError, zlib.error) as error:
                raise self.error(None, f"the gzip data is damaged or cut short ({error}). Copy it again.") from None

    def lines(self) -> Iterator[str]:
        """Each line with its line break as \\n, whatever the file has."""
        encoding = self.encoding
        with self.open() as file:
            text = io.TextIOWrapper(file, encoding)
            for number, line in enumerate(iter(lambda: text.readline(LINE_LIMIT + 1), ""), 1):
                if len(line) > LINE_LIMIT:
                    raise self._too_long(number)
                if "\0" in line:
                    raise self.error(number, "this is not text. Export it as CSV, or give its `encoding`.")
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
                self.note(f"read as {encoding}")
            return encoding
        if marked or self._encoding or not self._western():
            raise self.error(line, f"this is not valid {encoding}. Save it as UTF-8, or give its `encoding`.")
        self.guess(f"line {line} is not UTF-8, so it was read as Windows-1252. If that is wrong, give its `encoding`.")
        return "cp1252"

    def _undecodable(self, encoding: str) -> int | None:
        """The first line that does not decode."""
        try:
            "".encode(encoding)
            decoder = codecs.getincrementaldecoder(encoding)()
        except (LookupError, UnicodeError):
            raise SimpleLocalError(f"There is no `encoding` {encoding!r}. Try utf-8, cp1252 or cp1251.") from None
        line, unbroken = 1, 0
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
                last = max(text.rfind("\n"), text.rfind("\r"))
                unbroken = unbroken + len(text) if last < 0 else len(text) - last
                if unbroken > LINE_LIMIT + 1:
                    raise self._too_long(line)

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

    def _too_long(self, line: int) -> SimpleLocalError:
        return self.error(line, f"the line is longer than {LINE_LIMIT:,} characters. Is this the right file?")


class _Unpacked(io.RawIOBase):
    def __init__(self, source: Source, file: IO[bytes]) -> None:
        self._source, self._packed, self._unpacked = source, file, gzip.GzipFile(fileobj=file)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._unpacked.readinto(buffer)
        self._source.check_unpacked(self._unpacked.tell(), self._packed.tell())
        return count
