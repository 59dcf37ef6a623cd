"""Text as people save and type it: encodings, digits and numbers."""

import codecs
import re
import unicodedata
from pathlib import Path

from wind2fe.errors import InputError

NUMBER = r"[+-]?(?:\d+ +\d+/\d+|\d+/\d+|(?:\d{1,3}(?:[ ']\d{3})+(?!\d)[\d.,]*|\d[\d.,_]*|[.,]\d+)(?:[eE][+-]?\d+)?)"
_OFFICE_FILES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # how .xlsx and .xls begin
_SIGNS = str.maketrans({"٫": ".", "٬": "_", "٪": "%", "−": "-", "–": "-", "⁄": "/", "’": "'", "′": "'", "”": '"'})


def read_text(path: Path) -> tuple[str, list[str]]:
    """A file's text with plain line ends, and a sentence on its code page if that had to be guessed."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if raw.startswith(_OFFICE_FILES):
        raise InputError(
            f"{path}: this is a workbook or an archive, not text. "
            "A project is a TOML file; the rows of its [sweep] may be CSV or .xlsx."
        )
    encoding = _encoding(raw)
    try:
        text = raw.decode(encoding, "replace" if encoding.startswith("cp") else "strict")  # a guess may lack a letter
    except UnicodeError:
        raise InputError(f"{path}: this is not a text file that can be read. Save it as UTF-8.") from None
    guess = f"{path.name} is not UTF-8 and was read as Windows code page {encoding[2:]}."
    text = re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a\x00")
    return text, [guess] if encoding.startswith("cp") else []


def _encoding(raw: bytes) -> str:
    """chardet and charset-normalizer misread half or more of project files, whose only clue is a word in the title."""
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if raw.count(0) > len(raw) // 8:
        return "utf-16-le" if raw[1::2].count(0) > raw[::2].count(0) else "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeError:
        # Arabic and Persian words are runs of high bytes; Western accents stand alone.
        return "cp1256" if re.search(rb"[\xc1-\xff]{3}", raw) else "cp1252"
    return "utf-8"


def plain(text: str) -> str:
    """ASCII digits and signs for their Arabic, Persian and typographic forms, without invisible marks."""
    text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    text = re.sub(r"(?<=\d)(?=[⁻⁰¹²³⁴-⁹])", "^", text)  # or 10³ would become 103
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("″", '"')).translate(_SIGNS)
    kept = (str(unicodedata.decimal(char, char)) for char in text if unicodedata.category(char) != "Cf")
    return " ".join("".join(kept).split())


def parse_number(text: str) -> float:
    """A number with a decimal point or comma, grouped digits, or a fraction. Refuses what has two readings."""
    text = plain(text)
    if not re.fullmatch(NUMBER, text):
        raise ValueError(f'"{text}" is not a number')
    if fraction := re.fullmatch(r"([+-]?)(?:(\d+) +)?(\d+)/(\d+)", text):
        sign, whole, above, below = fraction.groups()
        if not int(below):
            raise ValueError(f'"{text}" divides by zero')
        return float(f"{sign}1") * (int(whole or 0) + int(above) / int(below))
    digits = re.sub(r"[ '_]", "", text)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits):
        thousands, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise ValueError(
            f'"{text}" is ambiguous: the comma may mark thousands or decimals. Write {thousands} or {decimal}'
        )
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        digits = digits.replace(",", "")
    elif re.fullmatch(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d*", digits):
        digits = digits.replace(".", "")
    try:
        return float(digits.replace(",", "."))
    except ValueError:
        raise ValueError(f'"{text}" is not a number') from None


def user_path(text: str, folder: Path) -> Path:
    """A path from a user's file: either slash, relative to that file's folder."""
    return folder / Path(text.strip().replace("\\", "/")).expanduser()
