"""Which character encoding a text file was saved in."""

import codecs
import re

import charset_normalizer

from highground.errors import InputError
from highground.inputs.findings import Findings, quoted
from highground.inputs.formats.datasets import Dataset

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GUESSES = {"cp1252": "Windows-1252", "cp932": "Shift-JIS"}
_CHUNK = 1 << 20


def known_encoding(name: str, key: str) -> str:
    """Python's name for the encoding that a study gives."""
    try:
        b"a".decode(name, errors="ignore")
    except (LookupError, ValueError):
        raise InputError(
            f'{key} encoding is {quoted(name)}, which is unknown. Use a name such as "utf-8", '
            '"windows-1252" or "shift-jis".'
        ) from None
    codec = codecs.lookup(name).name
    # What Windows calls Shift-JIS has characters that the standard lacks.
    return {"utf-8": "utf-8-sig", "shift_jis": "cp932"}.get(codec, codec)


def detect_encoding(dataset: Dataset, findings: Findings) -> str:
    """What the file's mark says, else UTF-8 if it can be, else a guess with a warning."""
    with dataset.open() as content:
        chunk = content.read(_CHUNK)
        for mark, encoding in _MARKS:
            if chunk.startswith(mark):
                return encoding
        even, odd = chunk[:2000:2].count(0), chunk[1:2000:2].count(0)
        if max(even, odd) > len(chunk[:2000]) / 8 > 2 * min(even, odd):
            return "utf-16-be" if even > odd else "utf-16-le"
        if chunk.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError(f"{dataset.name} is a workbook or a zip, not text. Mend its suffix.")
        while chunk:
            chunk += content.readline()
            try:
                chunk.decode("utf-8")
            except UnicodeDecodeError:
                return _guess(chunk, dataset.name, findings)
            chunk = content.read(_CHUNK)
    return "utf-8"


def _guess(content: bytes, file: str, findings: Findings) -> str:
    cells = [cell for cell in re.split(rb"[,;\t\r\n]", content) if not cell.isascii()][:2000]
    sample = b"\n".join(cells)
    # A few names are too little for statistics. Western text is plain letters with a rare accent.
    accents = len(re.findall(rb"[\x80-\xff]", sample))
    in_runs = sum(map(len, re.findall(rb"(?:[\x81-\x9f].){2,}|[\x80-\xff]{3,}", sample)))
    tried = ["cp1252"] if in_runs < accents / 4 else ["cp932"]
    match = charset_normalizer.from_bytes(sample, cp_isolation=tried, threshold=1.0).best()
    if match is None:
        raise InputError(
            f"{file} is not in UTF-8, UTF-16, Windows-1252 or Shift-JIS. "
            f'Name its encoding, as in {findings.key} encoding = "windows-1251".'
        )
    findings.warn(
        f"{file} is not UTF-8, and was read as {_GUESSES[match.encoding]}. If "
        f"{quoted(cells[0].decode(match.encoding, 'replace'))} looks wrong, "
        f"set {findings.key} encoding."
    )
    return match.encoding
