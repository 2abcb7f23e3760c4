"""From a path to bytes, and from bytes to text."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from mfe.data.reading.limits import check_bytes
from mfe.errors import MFEError

_WINDOWS_CODE_PAGES = [
    *("cp1251", "cp1253", "cp1255", "cp1256", "cp1250", "cp1252", "cp1254", "cp1257"),
    *("gbk", "cp932", "cp949", "cp950"),
]
# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_ARTIFACT = re.compile(r"[\da-f-]{36}/data/[^/]+\.(biom|tsv)")
_CHUNK = 1 << 25
_MOST_LAYERS = 2  # a packed file is often zipped for the post
_STREAMS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]", bz2.open),
    "xz": (rb"\xfd7zXZ\0", lzma.open),
}
DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def read_bytes(path: str | Path) -> bytes:
    """The unpacked content of a file."""
    try:
        file = Path(path).expanduser()
        if file.is_dir():
            raise MFEError(f"{path}: this is a folder. Name a file in it.")
        check_bytes(str(path), file.stat().st_size)
        return decompress(file.read_bytes(), str(path))
    except OSError as error:
        raise MFEError(f"{path}: cannot be read ({error.strerror}). Check the path.") from error


def decode(data: bytes, source: str, code_page: str | None, notes: list[str]) -> str:
    """Text with "\\n" line ends. `code_page` serves for data that is not Unicode."""
    encoding = _unicode_encoding(data) or code_page
    if encoding is None:
        _refuse_broken_utf8(data, source)
        encoding = _guess_code_page(data)
        notes.append(f"{source} is not UTF-8 and was read as {encoding} (--encoding sets another).")
    try:
        text = data.decode(encoding)
    except LookupError as error:
        raise MFEError(f"--encoding {encoding} is unknown. Use a name such as cp1252.") from error
    except UnicodeError as error:
        raise MFEError(
            f"{source}: the file is truncated or is not {encoding} text. "
            "Save it again as UTF-8, or name its code page with --encoding."
        ) from error
    if "\0" in text:
        raise MFEError(
            f"{source}: the file holds NUL bytes, so it is damaged or in no known format. "
            "Save it again as CSV."
        )
    for invisible in "\ufeff\u200b\x1a":
        if invisible in text:  # much faster than a replacement that finds nothing
            text = text.replace(invisible, "")
    if not text or text.isspace():
        raise MFEError(f"{source}: the file is empty. Copy or save it again.")
    if "\r" not in text:
        return text
    # A file that was converted twice ends its lines with two carriage returns.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _refuse_broken_utf8(data: bytes, source: str) -> None:
    """Refuse UTF-8 with a few bad bytes, since a code page would garble all its good characters."""
    text = data.decode("utf-8", errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", text)) > 2 * text.count("\ufffd"):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise MFEError(
            f"{source}, line {line}: a character is not UTF-8, unlike the rest of the file. "
            "Type it again, or name the code page with --encoding."
        )


def _guess_code_page(data: bytes) -> str:
    # A few accents among numbers give a detector nothing to go by, but whole words do.
    if re.search(rb"[\x80-\xff]{4}", data[:1_000_000]):
        from charset_normalizer import from_bytes

        # The second byte of an East Asian character may be an ASCII letter.
        words = re.findall(rb"(?:[\x80-\xff][\x40-\x7e]?){2,}", data[:1_000_000])
        for match in from_bytes(b" ".join(words[:1000]), cp_isolation=_WINDOWS_CODE_PAGES):
            with suppress(UnicodeError):
                data.decode(match.encoding)
                return match.encoding
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"


def decompress(data: bytes, source: str) -> bytes:
    """The unpacked data. A workbook, or an archive of several files, is returned as it is."""
    for _ in range(_MOST_LAYERS):
        data = _unzip(data, source) if data.startswith(b"PK\x03\x04") else _unpack(data, source)
    return data


def damaged(source: str, kind: str) -> MFEError:
    return MFEError(f"{source}: the {kind} file is truncated or damaged. Copy or save it again.")


def check_members(members: list[zipfile.ZipInfo], source: str) -> None:
    check_bytes(source, sum(member.file_size for member in members))
    # zipfile unpacks the other methods without a bound on their size.
    usual = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if any(member.flag_bits & 1 or member.compress_type not in usual for member in members):
        raise MFEError(
            f"{source}: the zip archive has a password or an unusual packing. Unpack it first."
        )


def _unpack(data: bytes, source: str) -> bytes:
    for kind, (signature, open_stream) in _STREAMS.items():
        if re.match(signature, data):
            try:
                with open_stream(io.BytesIO(data)) as stream:
                    return _measured(stream, source)
            except DAMAGE as error:
                raise damaged(source, kind) from error
    return data


def _measured(stream: Any, source: str) -> bytes:
    """The content of a stream, which if it is large is measured before it is kept."""
    start = stream.read(_CHUNK)
    while stream.read(_CHUNK):
        check_bytes(source, stream.tell())
    size = stream.tell()
    if size == len(start):
        return start
    stream.seek(0)
    return stream.read(size)


def _unzip(data: bytes, source: str) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if is_workbook(data):
                return data
            members = [member for member in archive.infolist() if is_content(member.filename)]
            # QIIME 2 keeps an artifact's table beside the record of how it was made.
            members = [each for each in members if _ARTIFACT.fullmatch(each.filename)] or members
            if len(members) != 1:
                return data
            check_members(members, source)
            with archive.open(members[0]) as stream:
                return stream.read(members[0].file_size + 1)
    except MFEError:
        raise
    except (*DAMAGE, ValueError, NotImplementedError) as error:
        raise damaged(source, "zip or xlsx") from error


def is_content(name: str) -> bool:
    """Whether a member of an archive is a file, and none that macOS adds."""
    path = PurePosixPath(name)
    return not (name.endswith("/") or "__MACOSX" in path.parts or path.name.startswith("."))


def is_workbook(data: bytes) -> bool:
    """Whether a zip archive is an xlsx file. A damaged one passes, for its reader to refuse."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "[Content_Types].xml" in archive.namelist()
    except DAMAGE:
        return True
