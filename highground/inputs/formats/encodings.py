"""Which character encoding a text file was saved in."""

import codecs
import re

import charset_normalizer

from highground.errors import InputError
from highground.inputs.findings import Findings, quoted
from highground.inputs.formats.code_pages import likeliest_code_page
from highground.inputs.formats.datasets import Dataset

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
_GUESSES = {WESTERN: "Windows-1252", "cp932": "Shift-JIS", "cp874": "Windows-874 (Thai)"}
_CODE_PAGES = [WESTERN, "cp932", "cp850", "cp1251", "cp1256", "cp874", "gb18030", "cp949"]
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
            raise InputError(f"{dataset.name} is a workbook or a zip, not text. Fix its extension.")
        row, is_utf8 = 1, False
        while chunk:
            chunk += content.readline()
            try:
                chunk.decode("utf-8")
            except UnicodeDecodeError as error:
                if not (is_utf8 or is_mostly_utf8(chunk)):
                    return guess_encoding(chunk, f"{dataset.name} is not UTF-8", findings)
                row += chunk.count(b"\n", 0, error.start)
                raise InputError(
                    f"{dataset.name}, row {row}: a character is not in UTF-8, as the rest of the "
                    "file is. Type it again."
                ) from None
            row, is_utf8 = row + chunk.count(b"\n"), is_utf8 or not chunk.isascii()
            chunk = content.read(_CHUNK)
    return "utf-8"


def is_mostly_utf8(content: bytes) -> bool:
    """Whether it is UTF-8, apart from a few broken characters."""
    text = content.decode("utf-8", "replace")
    return len(re.findall("[^\x00-\x7f\ufffd]", text)) > 2 * text.count("\ufffd")


def guess_encoding(content: bytes, why: str, findings: Findings) -> str:
    """The likeliest encoding, with a warning that starts with `why` and shows a word."""
    cells = [cell for cell in re.split(rb"[,;\t\r\n]", content) if not cell.isascii()][:2000]
    sample = b"\n".join(cells)
    encoding = likeliest_encoding(sample)
    if encoding is None:
        raise InputError(
            f"{why}, and its encoding is unknown. "
            f'Name it, as in {findings.key} encoding = "windows-1251".'
        )
    findings.warn(
        f"{why}, so its encoding was guessed: {_GUESSES.get(encoding, encoding)}. If "
        f"{quoted(cells[0].decode(encoding, 'replace'))} looks wrong, set {findings.key} encoding."
    )
    return encoding


def likeliest_encoding(sample: bytes) -> str | None:
    """A few names are too little for statistics, so the two usual encodings go by their shape."""

    def share_in(runs: bytes) -> float:
        return sum(map(len, re.findall(runs, sample))) / len(re.findall(rb"[\x80-\xff]", sample))

    is_japanese = share_in(rb"(?:[\x81-\x9f][\x40-\xfc]){2,}") > 0.4
    is_western = share_in(rb"(?<![A-Za-z\x80-\xff])[\x80-\xff]{3,}") < 0.5  # accents are in words
    for encoding, is_likely in (("cp932", is_japanese), (WESTERN, is_western)):
        if is_likely and "\ufffd" not in sample.decode(encoding, "replace"):
            return encoding
    if not is_western:
        return likeliest_code_page(sample)
    match = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else None
