"""From a file's bytes to clean text, however it was saved."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import unicodedata
import zlib
from pathlib import Path
from typing import Any

from ..common.errors import InputError
from . import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What looks like a blank, a digit or nothing must not make a second node of the same name.
_LOOKALIKES = str.maketrans("\xa0\u202f０１２３４５６７８９．", "  0123456789.", "\ufeff\u200b")
_SAMPLE = 1 << 22
_PACKERS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
    "bzip2": (rb"BZh\d1AY", bz2.open),
}
_ARCHIVE = re.compile(rb"PK\x03\x04|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|\xd0\xcf\x11\xe0|\x1f\x8b")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def read_text(path: Path, encoding: str | None, notes: list[str]) -> str:
    """The file, unpacked and decoded, with every line ending in a line feed."""
    return decoded(read_unpacked(path), path, encoding, notes)


def read_unpacked(path: Path) -> bytes:
    data = read_bytes(path)
    for name, (mark, unpack) in _PACKERS.items():
        if re.match(mark, data):
            try:
                with unpack(io.BytesIO(data)) as packed:
                    return _read_limited(packed, f"{path}, unpacked,")
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                cause = f"the {name} data is damaged ({error})"
                raise InputError(f"{path}: {cause}: get it again") from None
    return data


def decoded(data: bytes, path: Path, encoding: str | None, notes: list[str]) -> str:
    if _ARCHIVE.match(data):
        raise InputError(f"{path} is an archive or a workbook: unpack it, or save it as CSV")
    text = _decode(data, encoding or _detect(data, notes), path)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{path}, line {line}: this is binary data: give a text file")
    return cleaned(text)


def cleaned(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_LOOKALIKES))


def read_bytes(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder: name a file in it")
        check_size(path.stat().st_size, str(path))
        with path.open("rb") as file:
            return _read_limited(file, str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}: check the path") from None


def _read_limited(file: Any, name: str) -> bytes:
    chunks, size = [], 0
    while chunk := file.read(2**20):
        chunks.append(chunk)
        size += len(chunk)
        check_size(size, name)
    return b"".join(chunks)


def check_size(size: int, name: str) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(
            f"{name} is past the limit of {limits.MAX_BYTES / 2**20:g} MiB: use a smaller file"
        )


def _detect(data: bytes, notes: list[str]) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    if _fits(data, "utf-8"):
        return "utf-8"
    if (declared := _DECLARED.match(data)) and _fits(data, declared[1].decode()):
        return declared[1].decode()
    letters = re.findall(r"[^\x00-\x7f]", data[:_SAMPLE].decode(errors="replace"))
    if 2 * letters.count("\ufffd") < len(letters):
        return "utf-8"  # with a damaged byte, whose line the error will give
    encoding = _guess_code_page(data)
    notes.append(f"not UTF-8, so read as {encoding}: if names look wrong, give --encoding")
    return encoding


def _guess_code_page(data: bytes) -> str:
    # Western text has its accents one or two at a time, and detectors misjudge short samples of it.
    if re.search(rb"[\x80-\xff]{3}", data):
        from charset_normalizer import from_bytes

        likely = ["cp1251", "cp1253", "cp1250", "cp932", "gb18030", "cp950", "cp949", "cp1252"]
        if best := from_bytes(data, cp_isolation=likely).best():
            return best.encoding
    return "cp1252" if _fits(data, "cp1252") else "latin-1"


def _fits(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except (ValueError, LookupError):
        return False
    return True


def _decode(data: bytes, encoding: str, path: Path) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown --encoding {encoding!r}: use a name such as cp1252") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{path}, line {line}: this is not {encoding} text: save it as UTF-8, "
            "or give its --encoding"
        ) from None
