"""The files in a learning platform's export: a folder or a zip, with more zips inside.

Archives are read in memory and never unpacked, so no name in one can lead anywhere on the disk.
"""

import io
import lzma
import os
import time
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

_LARGEST = 200 * 2**20  # of a notebook, or of a zip within a zip
_DEEPEST = 4
_MOST_MEMBERS = 2_000  # in a student's own zip
_MAYBE_NOTEBOOKS = (".json", ".txt", "")  # what browsers rename a notebook to
_CLUTTER = {"__macosx", "__pycache__", "site-packages", "thumbs.db", "desktop.ini"}
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class File:
    """A notebook with its `data`; one that cannot be opened, with its `fault`; or, with neither, some other file."""

    parts: tuple[str, ...]
    modified: float = 0
    data: bytes | None = field(default=None, repr=False)
    fault: str = ""


def files_in(source: Path, leave_out: Path) -> Iterator[File]:
    """Each file of a folder, a zip or a lone notebook, in a fixed order. The folder `leave_out` is not entered."""
    if source.is_dir():
        yield from _in_folder(source, (), leave_out.resolve())
    elif not source.is_file():
        raise ValueError(f"There is no folder or zip called {source}.")
    elif source.suffix.lower() == ".ipynb":
        yield from _on_disk(source, (source.name,))
    else:
        try:
            archive = zipfile.ZipFile(source)
        except _DAMAGE:
            raise ValueError(f"{source} is not a folder or a zip, or it is damaged. Download it again.") from None
        with archive:
            yield from _in_zip(archive, (), 1)


def _is_clutter(name: str) -> bool:
    return name.lower() in _CLUTTER or (name.startswith(".") and name != "..")


def _in_folder(folder: Path, parts: tuple[str, ...], leave_out: Path) -> Iterator[File]:
    try:
        paths = sorted(path for path in folder.iterdir() if not _is_clutter(path.name))
    except OSError as error:
        yield File((*parts, ""), fault=f"The folder cannot be opened ({error.strerror}).")
        return
    for path in paths:
        here = (*parts, os.fsencode(path.name).decode(errors="replace"))
        if path.is_symlink():  # it could lead to a classmate's work, or to any file of the grader's
            yield File((*here, "") if path.is_dir() else here, fault="It is a link, which is not followed.")
        elif path.is_dir() and path.resolve() != leave_out:
            yield from _in_folder(path, here, leave_out)
        elif path.is_file():
            yield from _on_disk(path, here)


def _on_disk(path: Path, parts: tuple[str, ...]) -> Iterator[File]:
    try:
        with path.open("rb") as stream:
            yield from _opened(stream, parts, path.stat().st_mtime, 0)
    except OSError as error:
        yield File(parts, fault=f"It cannot be opened ({error.strerror}).")


def _in_zip(archive: zipfile.ZipFile, above: tuple[str, ...], depth: int) -> Iterator[File]:
    for member in sorted(archive.infolist(), key=lambda member: member.filename):
        names = [name for name in _name(member).replace("\\", "/").split("/") if name not in ("", ".", "..")]
        if member.is_dir() or not names or any(map(_is_clutter, names)):
            continue
        parts = (*above, *names)
        try:
            with archive.open(member) as stream:
                yield from _opened(stream, parts, time.mktime((*member.date_time, 0, 0, -1)), depth)
        except _DAMAGE:
            yield File(parts, fault="It is locked with a password." if member.flag_bits & 1 else "Its zip is damaged.")


def _name(member: zipfile.ZipInfo) -> str:
    """Many programs write names in UTF-8 without saying so."""
    try:
        return member.filename if member.flag_bits & 0x800 else member.filename.encode("cp437").decode()
    except UnicodeError:
        return member.filename


def _opened(stream: IO[bytes], parts: tuple[str, ...], modified: float, depth: int) -> Iterator[File]:
    suffix = os.path.splitext(parts[-1])[1].lower()
    start = stream.read(400) if suffix in _MAYBE_NOTEBOOKS else b""
    if suffix not in (".ipynb", ".zip") and b'"cells"' not in start and b'"nbformat"' not in start:
        yield File(parts, modified)
    elif len(data := start + stream.read(_LARGEST + 1) if suffix != ".zip" or depth else b"") > _LARGEST:
        yield File(parts, modified, fault=f"It is larger than {_LARGEST // 2**20} MB.")
    elif suffix != ".zip":
        yield File(parts, modified, data)
    else:
        try:
            archive = zipfile.ZipFile(io.BytesIO(data) if depth else stream)
        except _DAMAGE:
            yield File(parts, modified, fault="The zip is damaged.")
            return
        if depth >= _DEEPEST or (depth and len(archive.infolist()) > _MOST_MEMBERS):
            yield File(parts, modified, fault="The zip holds too many files, or too many zips within zips.")
        else:
            yield from _in_zip(archive, parts, depth + 1)
