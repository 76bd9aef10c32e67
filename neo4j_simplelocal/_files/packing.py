"""gzip, bzip2, xz and a zip of one file, unpacked within a limit."""

from __future__ import annotations

import bz2
import gzip
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import IO, Any

from .._notices import Notice, listing

UNPACKED_FREE, UNPACKED_RATIO = 64 << 20, 100  # A file may unpack to 64 MiB plus 100 times its own size.
BLOCK = 1 << 18
SIGNATURES = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bzip2": re.compile(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)"),
    "xz": re.compile(rb"\xfd7zXZ\0"),
    "zip": re.compile(rb"PK\x03\x04"),
}
OPENERS: dict[str, Callable[[IO[bytes]], Any]] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
BESIDE_THE_DATA = re.compile(r"__MACOSX/|(?:.*/)?(?:\.DS_Store|(?:readme|licen[cs]e)(?:\.\w+)?)$", re.IGNORECASE)
# bzip2 reports damage as an OSError, and zipfile a password or an unknown method as a RuntimeError.
DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


class PackingError(Exception):
    """The problem and its remedy, to follow the file's name."""


def too_large() -> Notice:
    return Notice("unpacks_too_large", ratio=UNPACKED_RATIO)


def is_too_large(unpacked: int, packed: int) -> bool:
    return unpacked > UNPACKED_FREE + UNPACKED_RATIO * packed


def packing_of(path: Path) -> str | None:
    """A workbook is a zip too, but is read as it is."""
    with path.open("rb") as file:
        start = file.read(16)
    packing = next((name for name, signature in SIGNATURES.items() if signature.match(start)), None)
    if packing != "zip":
        return packing
    try:
        with zipfile.ZipFile(path) as archive:
            return None if "[Content_Types].xml" in archive.namelist() else packing
    except DAMAGE:
        raise PackingError(Notice("unreadable_zip")) from None


def unpack(path: Path, packing: str, name: str, copy: IO[bytes]) -> str:
    """Write the content to `copy`, and return the name that it had before it was packed."""
    with path.open("rb") as file:
        if packing != "zip":
            with OPENERS[packing](file) as stream:
                _copy(stream, packing, file.tell, copy)
            return re.sub(r"\.(?:gz|bz2|xz)$", "", name, flags=re.IGNORECASE)
        with zipfile.ZipFile(file) as archive:
            member = _only_member(archive)
            try:
                stream = archive.open(member)
            except DAMAGE as error:
                raise PackingError(Notice("zip_not_opened", error=error)) from None
            with stream:
                _copy(stream, packing, lambda: file.tell() - member.header_offset, copy)
        return PurePosixPath(member.filename).name


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    if "mimetype" in archive.namelist():
        raise PackingError(Notice("open_document"))
    files = [member for member in archive.infolist() if member.filename and not member.is_dir()]
    members = [member for member in files if not BESIDE_THE_DATA.match(member.filename)] or files
    if len(members) != 1:
        held = listing([member.filename for member in members]) or "no file"
        raise PackingError(Notice("zip_of_several", held=held))
    return members[0]


def _copy(stream: IO[bytes], packing: str, packed_so_far: Callable[[], int], copy: IO[bytes]) -> None:
    unpacked = 0
    while True:
        try:
            block = stream.read(BLOCK)
        except DAMAGE as error:
            raise PackingError(Notice("packing_damaged", packing=packing, error=error)) from None
        if not block:
            return
        unpacked += len(block)
        if is_too_large(unpacked, packed_so_far()):
            raise PackingError(too_large())
        copy.write(block)
