"""Reading a text file however it was encoded, and writing one without harming what is there."""

from __future__ import annotations

import codecs
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from symcub import limits
from symcub.errors import InputError, brief

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PADDING = "\0\x1a"  # Old programs end a file with zeros, or with Ctrl-Z.


def read_text(path: object) -> str:
    """Return the text of a file, or raise InputError if it is unreadable, too large or binary."""
    try:
        with _as_path(path).open("rb") as file:
            limits.FILE_BYTES.check(os.fstat(file.fileno()).st_size)
            data = file.read(limits.FILE_BYTES.most + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    limits.FILE_BYTES.check(len(data))  # A pipe does not tell its size beforehand.
    try:
        text = data.decode(_encoding_of(data))
    except UnicodeDecodeError:
        # Code pages agree on digits and signs. They differ only in titles, which are not used.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{path} is not a text file; save it as CSV or plain text")
    return text.replace("\ufeff", "").rstrip(_PADDING)


def write_lines(path: object, lines: Iterable[str]) -> None:
    """Write lines to a file in UTF-8. After a failure, an existing file is as it was."""
    target = _as_path(path)
    try:
        if target.exists() and not target.is_file():  # A device or a pipe cannot be replaced.
            with _open_to_write(target) as file:
                file.writelines(line + "\n" for line in lines)
        else:
            _write_and_replace(target.resolve(), lines)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another path") from None


def _as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{brief(path)} is not a path; give the name of a file")
    return Path(path)


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if data.count(0) <= len(data) // 4:
        return "utf-8"
    # It is UTF-16 without a mark, in which the high byte of each ASCII character is zero.
    return "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"


def _open_to_write(path: Path) -> TextIO:
    return path.open("w", encoding="utf-8", newline="\n")


def _write_and_replace(target: Path, lines: Iterable[str]) -> None:
    """Write a temporary file beside the target, and move it into place once it is whole."""
    temporary = target.with_name(f".symcub-{secrets.token_hex(8)}")
    try:
        with _open_to_write(temporary) as file:
            file.writelines(line + "\n" for line in lines)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        if os.path.lexists(temporary):
            temporary.unlink()
