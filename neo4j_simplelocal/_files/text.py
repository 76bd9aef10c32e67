"""A file as lines of text: unpacked, decoded, and held to the limits."""

import logging
import re
import shutil
import sys
import tempfile
import weakref
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, partial
from os import PathLike
from pathlib import Path
from typing import IO

import chardet

from .._errors import SimpleLocalError, warn
from .._notices import Notice
from . import packing

log = logging.getLogger(__name__)

BLOCK = 1 << 16  # bytes
LINE_LIMIT = 1 << 20  # characters
FIELD_LIMIT = 4096  # characters in a key, a weight or a type
UNPACKED_FREE, UNPACKED_RATIO = 64 << 20, 100  # A file may unfold to 64 MiB plus 100 times its own size.
HELD_COST = 4  # A byte of a format that is held in memory counts as so many.
STRAY = " \t\r\n\v\f\u00a0\u2007\u2009\u202f\u3000\u200b\ufeff\x1a"
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]")  # another alphabet, or UTF-8 among the rest
UNDECODED = re.compile("[\udc80-\udcff]")


class Question(SimpleLocalError):
    """A file can be read in several ways. Each answer is the options that choose one."""

    answers: list[Mapping[str, str]]


class Source:
    """A file that can be read many times. `-` is standard input. A packed file is unpacked first, and once."""

    def __init__(self, path: str | PathLike[str], encoding: str | None = None, quote: str | None = None) -> None:
        if not isinstance(path, str | PathLike):
            raise SimpleLocalError(Notice("not_a_path", kind=type(path).__name__))
        self.path, self.name, self._encoding = Path(path), str(path), encoding
        self.quote = "'" if quote == "single" else '"'  # around a field of a table
        self.unit = "line"  # what its rows' numbers count
        self.is_quiet = False  # while readings are only tried
        try:
            if self.name == "-" or not self.path.is_file():  # A pipe can be read only once.
                with sys.stdin.buffer if self.name == "-" else self.path.open("rb") as pipe, self._copy() as copy:
                    shutil.copyfileobj(pipe, copy)
            self._size = self.path.stat().st_size  # as it was given
            self.head = next(self._blocks(), b"")
        except OSError as error:
            raise SimpleLocalError(Notice("cannot_read", path=self.name, cause=error.strerror)) from None
        self.suffix = Path(self._unpack()).suffix.lower()
        for signature, kind in (packing.NOT_READ | dict.fromkeys(packing.OPENERS, "packed twice")).items():
            if re.match(signature, self.head):
                raise self.error(None, Notice("binary_file", kind=kind))

    @contextmanager
    def _copy(self) -> Iterator[IO[bytes]]:
        """A temporary file, which takes the place of this one once it is written."""
        folder = tempfile.mkdtemp()
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        with Path(folder, "input").open("wb") as copy:
            yield copy
        self.path = Path(folder, "input")

    def _unpack(self) -> str:
        """Returns the name of the content."""
        with self.explaining("packed data"):
            try:
                stream, name = packing.content(self.path, self.head, self.name) or (None, self.name)
            except SimpleLocalError as error:
                raise self.error(None, error.notice) from None
            if stream is not None:
                with stream, self._copy() as copy:
                    while copy.write(stream.read(BLOCK)):
                        self.check_unfolded(copy.tell())
                self.head = next(self._blocks(), b"")
        return name

    def _blocks(self) -> Iterator[bytes]:
        with self.path.open("rb") as file:
            yield from iter(partial(file.read, BLOCK), b"")

    def place(self, line: int) -> str:
        return f"{self.unit} {line}"

    def error(self, line: int | None, problem: Notice) -> SimpleLocalError:
        place = f", {self.place(line)}" if line else ""
        return SimpleLocalError(Notice("in_file", file=self.name, place=place, problem=problem))

    def question(self, line: int | None, problem: Notice, answers: Iterable[Mapping[str, str]]) -> Question:
        question = Question(self.error(line, problem).notice)
        question.answers = list(answers)
        return question

    def note(self, assumption: Notice) -> None:
        if not self.is_quiet:
            log.info("%s", Notice("about_file", file=self.name, assumption=assumption))

    def guess(self, assumption: Notice) -> None:
        if not self.is_quiet:
            warn(Notice("about_file", file=self.name, assumption=assumption))

    @contextmanager
    def explaining(self, kind: str) -> Iterator[None]:
        """Around a library's reader, which lets through whatever a malformed file makes its code raise."""
        try:
            yield
        except (SimpleLocalError, Warning):
            raise
        except MemoryError:
            raise self.error(None, Notice("too_large_for_memory")) from None
        except Exception as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
            raise self.error(None, Notice("invalid_document", kind=kind, cause=cause[:200])) from None

    def check_unfolded(self, size: int) -> None:
        if size > UNPACKED_FREE + UNPACKED_RATIO * self._size:
            raise self.error(None, Notice("unpacks_too_large", ratio=UNPACKED_RATIO))

    def check_fits_in_memory(self) -> None:
        self.check_unfolded(HELD_COST * self.path.stat().st_size)

    def text(self) -> str:
        """All of it, for the formats that are often written on one line."""
        self.check_fits_in_memory()
        return "".join(self.lines(sys.maxsize - 1)).lstrip(STRAY)

    def lines(self, longest: int = LINE_LIMIT) -> Iterator[str]:
        """Each line with its line break as \\n, whatever the file has."""
        try:
            with self.path.open(encoding=self.encoding, errors="surrogateescape") as text:
                for number, line in enumerate(iter(partial(text.readline, longest + 1), ""), 1):
                    if len(line) > longest:
                        raise self.error(number, Notice("line_too_long", most=longest))
                    if "\0" in line or (not line.isascii() and UNDECODED.search(line)):
                        raise self.error(number, Notice("invalid_encoding", encoding=self.encoding))
                    yield line
        except UnicodeError:
            raise self.error(None, Notice("invalid_encoding", encoding=self.encoding)) from None
        except LookupError:
            raise SimpleLocalError(Notice("no_such_encoding", encoding=self.encoding)) from None

    @cached_property
    def encoding(self) -> str:
        """By the first block that can tell. An encoding of another alphabet cannot be told, and must be given."""
        if self._encoding:
            return self._encoding
        blocks = (block for block in self._blocks() if not block.isascii() or b"\0" in block)
        sample = next(blocks, b"")
        found = chardet.detect(sample, include_encodings=ENCODINGS)["encoding"] or "utf-8"
        if not found.lower().startswith("utf"):
            if NOT_WESTERN.search(sample):
                return "utf-8"
            self.guess(Notice("read_as_western"))
        return found
