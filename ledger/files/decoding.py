"""A text file's bytes as clean UTF-8, whatever it was saved as."""

import codecs
import re

from ledger.calc.problems import InputError
from ledger.files.findings import Findings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COUNTRIES_BY_PAGE = {
    "cp949": "KR",
    "gb18030": "CN SG",
    "cp950": "HK TW MO",
    "cp932": "JP",
    "cp1250": "PL CZ SK HU SI HR RO",
    "cp1251": "RU UA BG BY KZ",
    "cp1253": "GR CY",
    "cp1254": "TR",
    "cp1255": "IL",
    "cp1256": "AE SA EG QA",
    "cp1257": "EE LV LT",
    "cp874": "TH",
}
# Where each East Asian standard keeps its punctuation and its everyday characters. A few names are too
# little for a statistical detector, but in the wrong code page they soon fall outside these.
_EVERYDAY = {
    "cp949": rb"[\xa1-\xa3\xa7\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp950": rb"[\xa1-\xc6][\x40-\x7e\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x87-\x98][\x40-\xfc]",
}
_WESTERN = re.compile(
    r"(?<![^\0-\x7f])(?:[À-ÿŒœŠšŽž\xa0°²³µ£€§·–—‘’“”…]|[ß-ÿ\xa0]{2}(?=[a-z\d]))(?![^\0-\x7f])"
)
_CONTROLS = bytes(code for code in range(32) if code not in b"\t\r\n")
_INVISIBLE = (codecs.BOM_UTF8, "\u200b".encode(), "\u200e".encode(), "\u200f".encode())

codecs.register_error(
    "stray-windows-byte",
    lambda error: (error.object[error.start : error.end].decode("cp1252", "replace"), error.end),  # type: ignore[attr-defined]
)


def as_utf8(content: bytes, *, encoding: str, country: str, findings: Findings) -> bytes:
    """Raises InputError if it is not text."""
    encoding = encoding or _declared(content)
    if not encoding:
        start = content[:4096].replace(b"\0", b"")
        if len(start.translate(None, _CONTROLS)) < 0.95 * len(start):
            raise InputError.at("file", "This is not a table. Save it as CSV, XLSX, XLS or ODS.")
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding:
            message = f"This file is not whole {encoding} text. Save it again as UTF-8, or name its encoding."
            raise InputError.at("file", message) from None
        text = _guessed(content, country, findings)
    cleaned = text.encode(errors="replace").translate(None, _CONTROLS)
    for mark in _INVISIBLE:
        cleaned = cleaned.replace(mark, b"")
    return cleaned


def _declared(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:2000:2], content[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return ""


def _guessed(content: bytes, country: str, findings: Findings) -> str:
    words = re.finditer(rb"[\w ]{0,20}[\x80-\xff][^,;\t\r\n]*", content)
    sample = b"\n".join(dict.fromkeys(word[0] for word, _ in zip(words, range(2000), strict=False)))
    as_unicode = sample.decode(errors="replace")
    if len(re.findall(r"[^\0-\x7f\ufffd]", as_unicode)) >= 2 * as_unicode.count("\ufffd"):
        findings.add("assumed", "A few letters in this UTF-8 file were read as cp1252.", remedy="encoding")
        return content.decode(errors="stray-windows-byte")
    page = _code_page(sample, country)
    message = f"The file is not UTF-8, and was read as {page}. Check that its names look right."
    findings.add("assumed", message, remedy="encoding")
    return content.decode(page, "replace")


def _code_page(sample: bytes, country: str) -> str:
    local = next((page for page, codes in _COUNTRIES_BY_PAGE.items() if country in codes.split()), "")
    one_byte = local if local and local not in _EVERYDAY else ""
    if _everyday_share(sample, local) >= 0.9:
        return local
    if _WESTERN.sub("", sample.decode("cp1252", "replace")).isascii():
        return one_byte or "cp1252"
    best = max(_EVERYDAY, key=lambda page: _everyday_share(sample, page))
    if _everyday_share(sample, best) >= 0.75:
        return best
    if one_byte:
        return one_byte

    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=["cp1252", *_COUNTRIES_BY_PAGE]).best()
    return match.encoding if match else "cp1252"


def _everyday_share(sample: bytes, page: str) -> float:
    if page not in _EVERYDAY:
        return 0
    try:
        letters = [letter.encode(page) for letter in sample.decode(page) if not letter.isascii()]
    except UnicodeError:
        return 0
    return sum(bool(re.fullmatch(_EVERYDAY[page], letter)) for letter in letters) / max(len(letters), 1)
