import codecs
import re
from itertools import islice

import chardet

from highground.errors import InputError
from highground.inputs.findings import Findings, quoted

# What Windows and spreadsheets save. With more to choose from, a few accents would be misread.
_USUAL = (
    *("utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252", "cp874", "cp932", "cp949", "cp1251"),
    *("cp1253", "cp1255", "cp1256", "gb18030", "big5"),
)
# A cell ends at a delimiter, or in a shapefile at its padding.
_FOREIGN_TEXT = re.compile(rb"[ -+.-:A-z]{0,30}[\x80-\xff](?:(?!  )[^\x00-\x1f,;])*")
_MOST_CELLS = 2000
_LEAST_CONFIDENCE = 0.02  # one accent in a Latin name, as in "Las Piñas", gives no more


def known_encoding(name: str, key: str) -> str:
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


def detect_encoding(content: bytes, file: str, findings: Findings) -> str:
    """By the cells that are not ASCII. Any answer but Unicode is a guess, and gets a warning."""
    if re.match(rb"(\0[ -~]){2}|([ -~]\0){2}", content):  # chardet mistakes its order of bytes
        return "utf-16-le" if content[0] else "utf-16-be"
    if content.isascii():
        return "utf-8"
    found = islice(_FOREIGN_TEXT.finditer(content), _MOST_CELLS)
    cells = [cell[0].strip() for cell in found]
    guess = chardet.detect(b"\n".join(cells), include_encodings=_USUAL, compat_names=False)
    encoding = (guess["confidence"] > _LEAST_CONFIDENCE and guess["encoding"]) or "cp1252"
    if not encoding.startswith("utf"):
        findings.warn(
            f"{file} does not name its encoding, so it was guessed: {encoding}. If "
            f"{quoted(cells[0].decode(encoding, 'replace'))} looks wrong, "
            f"set {findings.key} encoding."
        )
    return encoding
