"""Reading text however it was encoded, and writing it without harming what is there."""

from __future__ import annotations

import codecs
import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from symcub import limits
from symcub.errors import InputError, brief

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{brief(path)} is not a path; give the name of a file")
    return Path(path)


def read_text(path: object) -> str:
    try:
        with _path(path).open("rb") as file:
            limits.FILE_BYTES.check(os.fstat(file.fileno()).st_size)
            data = file.read(limits.FILE_BYTES.most + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    limits.FILE_BYTES.check(len(data))
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data.count(0) > len(data) // 4:  # UTF-16 without its mark.
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Code pages agree on digits and signs. They differ only in titles, which are not used.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text.rstrip("\0"):
        raise InputError(f"{path} is not a text file; save it as CSV or plain text")
    return text.replace("\ufeff", "").rstrip("\0\x1a")


def write_lines(path: object, lines: Iterable[str]) -> None:
    """Write beside the file and then replace it, so that a failure leaves it whole."""
    target = _path(path)
    direct = target.exists() and not target.is_file()  # A device or a pipe cannot be replaced.
    target = target if direct else target.resolve()
    scratch = target if direct else target.with_name(f".symcub-{secrets.token_hex(8)}")
    try:
        with scratch.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(line + "\n" for line in lines)
            if not direct:
                file.flush()
                os.fsync(file.fileno())
        if not direct:
            if target.exists():
                shutil.copymode(target, scratch)
            scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another path") from None
    finally:
        if not direct and os.path.lexists(scratch):
            scratch.unlink()
