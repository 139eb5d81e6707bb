"""Tells how a file's text is encoded."""

import codecs
import re
import string
from contextlib import suppress

from surefoot.declaration import Field, Kind

ENCODING = Field(
    "encoding",
    Kind.TEXT,
    "The text's encoding, such as cp1250 or shift_jis, where the file does not tell it.",
    advanced=True,
)
"""A reader that lists this among its options lets the user settle the encoding."""

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}")
_AMONG_FOREIGN = re.compile("[^\x00-\x7f]\ufffd|\ufffd[^\x00-\x7f]")
_SAMPLE_BYTES = 2**18

# What text does not look like in the right code page: runs of accented letters, symbols inside
# words, or a change of script or to capitals within a word.
_ODD_LATIN = re.compile(
    r"[À-ž]{4}|^[À-ž]{3}$|[a-zß-ÿ][À-ÖØ-Þ]|[ƒ†‡ˆ‰˜¤¦¨¬¯¸ˇ˘˛˝˙]|[ÂÃĂ][^A-Za-zÀ-ž]"
    r"|[¢£¥©±³¹¼½¾÷][^\W\d]|[^\W\d][¡¿£¥¹¼¾]|[^\W\d]{3}³|[^\x00-\x7f]{5}"
)
_ODD_CYRILLIC = re.compile(r"[A-Za-z][Ѐ-ӿ]|[Ѐ-ӿ][A-Za-z]|[а-я][А-Я]|[^A-Za-zЀ-ӿ«»„“”’–—№°\xa0]")
_GUESSES = {"cp1252": _ODD_LATIN, "cp1250": _ODD_LATIN, "cp1251": _ODD_CYRILLIC}
_OTHER_CODE_PAGES = ("cp932", "gbk", "cp949", "cp950", "cp1253", "cp1255", "cp1256", "cp850")


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark tells, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:200:2], content[1:200:2]
    for encoding, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return encoding
    return None


def declared_encoding(content: bytes) -> str | None:
    """The code page that an XML declaration names."""
    declaration = _DECLARATION.match(content[:200])
    name = declaration[1].decode().lower() if declaration else "utf-8"
    return None if name.startswith("utf") else name


def is_mostly_utf8(content: bytes, start: int) -> bool:
    """Whether the bytes that are not UTF-8, from `start` on, are strays among those that are."""
    text = content[: start + _SAMPLE_BYTES].decode(errors="replace")
    foreign = len(text) - len(text.encode("ascii", errors="ignore"))
    return 2 * text.count("\ufffd") <= foreign and not _AMONG_FOREIGN.search(text)


def foreign_words(content: bytes, start: int) -> list[bytes]:
    """Some words with bytes past ASCII, from the one at `start` on."""
    before = content[max(start - 20, 0) : start]
    letters = len(before) - len(before.rstrip(string.ascii_letters.encode()))
    sample = content[start - letters : start + _SAMPLE_BYTES]
    return list(dict.fromkeys(_FOREIGN_WORD.findall(sample)))


def likely_code_page(words: list[bytes]) -> str | None:
    """The first of the European Windows code pages in which nearly all of these read as words."""
    for code_page, odd in _GUESSES.items():
        with suppress(UnicodeError):
            odd_words = sum(bool(odd.search(word.decode(code_page))) for word in words)
            if 20 * odd_words <= len(words):
                return code_page
    return None


def readings(word: bytes, most: int = 6) -> list[str]:
    """How a word reads in some code pages, for the user to pick from."""
    found = []
    for code_page in (*_GUESSES, *_OTHER_CODE_PAGES):
        with suppress(UnicodeError):
            found.append(f"{word.decode(code_page)!r} in {code_page}")
    return found[:most]
