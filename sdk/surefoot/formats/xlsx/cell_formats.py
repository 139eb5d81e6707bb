"""What a number in a workbook means, given the format that it is shown in."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

Show = Callable[[float], Any]
_LONGEST_FORMAT = 255
_LITERALS = re.compile(r'"[^"]*"|\[[^\]]*\]|\\.|AM/PM', re.IGNORECASE)
# Past this many days, a number shown as a time of day is a date whose day is hidden.
_MOST_DAYS = 366
# Excel's East Asian formats, which a workbook does not spell out.
_IMPLIED = {
    **dict.fromkeys([*range(27, 32), 36, *range(50, 59)], "yyyy-mm-dd"),
    **dict.fromkeys(range(32, 36), "h:mm:ss"),
}


def built_in_format(number: int) -> str:
    return BUILTIN_FORMATS.get(number) or _IMPLIED.get(number, "General")


def how_to_show(code: str, from_1904: bool) -> Show | None:
    """What turns a number of this format into text, or None if it is just a number."""
    code = code[:_LONGEST_FORMAT]
    if re.fullmatch("00+", code):
        return partial(_padded, len(code))
    if is_timedelta_format(code):
        return clock
    if not is_date_format(code):
        return None
    letters = set(_LITERALS.sub("", code).lower())
    return partial(_moment, bool(letters & set("hs") and not letters & set("dy")), from_1904)


def clock(days: float) -> str:
    """A time as people type it. Solvers read that in the problem's own unit.

    >>> clock(485 / 1440), clock(1.5), clock(90 / 86400)
    ('8:05', '36:00', '0:01:30')
    """
    minutes, milliseconds = divmod(round(abs(days) * 86_400_000), 60_000)
    text = f"{'-' if days < 0 else ''}{minutes // 60}:{minutes % 60:02}"
    seconds = f"{milliseconds / 1000:06.3f}".rstrip("0").removesuffix(".")
    return f"{text}:{seconds}" if milliseconds else text


def _padded(width: int, value: float) -> Any:
    """7 shown as 007 is that text."""
    return (
        f"{value:0{width}}" if isinstance(value, int) and 0 <= value < 10 ** (width - 1) else value
    )


def _moment(time_only: bool, from_1904: bool, days: float) -> str:
    if days < (_MOST_DAYS if time_only else 1):
        return clock(days)
    moment = from_excel(days, MAC_EPOCH if from_1904 else WINDOWS_EPOCH)
    return str(moment).removesuffix(" 00:00:00")
