"""The parts of one date or time of day, as people and programs write them."""

import re
import unicodedata
from datetime import date
from typing import NamedTuple

from mlnb.io.times.timing import SECOND

# In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
WEEKDAY_NAMES = (
    "monday montag lundi lunes lunedi segunda maandag",
    "tuesday dienstag mardi martes martedi terca dinsdag",
    "wednesday mittwoch mercredi miercoles mercoledi quarta woensdag",
    "thursday donnerstag jeudi jueves giovedi quinta donderdag",
    "friday freitag vendredi viernes venerdi sexta vrijdag",
    "saturday samstag samedi sabado sabato zaterdag",
    "sunday sonntag dimanche domingo domenica zondag",
)


def _by_start(names: tuple[str, ...], shortest: int) -> dict[str, int]:
    spelled = [(name, number) for number, line in enumerate(names, start=1) for name in line.split()]
    return {name[:size]: number for name, number in spelled for size in range(shortest, len(name) + 1)}


MONTH_OF, WEEKDAY_OF = _by_start(MONTH_NAMES, 3), _by_start(WEEKDAY_NAMES, 2)
FILLERS = frozenset(
    {"st", "nd", "rd", "th", "er", "of", "the", "at", "t", "de", "del", "um", "uhr", "a", "le", "feira"}
)
# Hours east of Greenwich. Short names that several countries use, such as IST, are left out.
ZONES = {"Z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2}
ZONES |= {"EET": 2, "EEST": 3, "MSK": 3, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13}
ZONES |= {"EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7}
CLOCK = re.compile(
    r"(?<!\d)(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?=\s?[AaPp]\.?[Mm]\b))(?!\d)"
    r"(?:\s?([AaPp])\.?\s?[Mm]\b\.?)?"
    r"\s*((?:UTC|GMT)?\s?[+-]\d\d?(?::?\d\d)?(?!\d)|(?!UHR)[A-Z]{2,5}\b|Z)?(?:\s*[(\[].*[)\]])?"
)
# 20240131T0930 and 31.01.2024 09.30.00, whose clocks have no colon.
PACKED_CLOCK = re.compile(r"(?<=\d{8})[T _]?(\d\d)(\d\d)(\d\d)?(?=$|[Z+-])|(?<=\d )(\d\d?)\.(\d\d)(?:\.(\d\d))?$")
TOKEN = re.compile(r"[0-9]+|[a-z]+")
LAST_SHORT_YEAR = 68  # as in POSIX, 69 is 1969


class Day(NamedTuple):
    """If `is_open`, the month and the day are as written, and may be the other way round."""

    year: int
    month: int = 1
    day: int = 1
    unit: str = "day"
    is_open: bool = False
    has_short_year: bool = False


def split_clock(cell: str) -> tuple[str, int | None, str]:
    """The text of the day, the microseconds since midnight if it has a time of day, and the text of the zone."""
    if ":" not in cell:
        cell = PACKED_CLOCK.sub(lambda found: " " + ":".join(filter(None, found.groups())), cell)
    found = CLOCK.search(cell)
    if not found:
        return cell, None, ""
    hour, minute, second = int(found[1]), int(found[2] or 0), int(found[3] or 0)
    if found[5] and hour <= 12:
        hour = hour % 12 + 12 * (found[5] in "Pp")
    rest = f"{cell[: found.start()]} {cell[found.end() :]}".strip()
    if minute > 59 or second > 60 or (rest and hour > 24):
        return cell, None, ""
    fraction = int(found[4][:6].ljust(6, "0")) if found[4] else 0
    return rest, ((hour * 60 + minute) * 60 + second) * SECOND + fraction, found[6] or ""


def zone_offset(zone: str) -> int | None:
    """In microseconds, or None for a name that is not known."""
    if found := re.search(r"([+-])(\d\d?):?(\d\d)?$", zone):
        return int(f"{found[1]}1") * (int(found[2]) * 60 + int(found[3] or 0)) * 60 * SECOND
    return ZONES[zone] * 3600 * SECOND if zone in ZONES else None


def plain(text: str) -> str:
    """In lower case, and without accents."""
    return "".join(x for x in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(x))


def parse_day(text: str, *, year_first: bool = False) -> Day | None:
    """None if the text has not the form of a date. Whether that day exists is not checked."""
    tokens = TOKEN.findall(plain(text)) if len(text) < 80 else []
    digits = [x for x in tokens if x.isdigit()]
    words = [x for x in tokens if not x.isdigit() and x not in FILLERS and (x in MONTH_OF or x not in WEEKDAY_OF)]
    if not digits or any(len(x) not in (1, 2, 4, 8) for x in digits):
        return None
    if not words:
        return _numeric_day(digits, year_first)
    if words in (["q"], ["w"], ["week"], ["kw"]):
        return _part_of_year(digits, is_quarter=words == ["q"])
    # Before a month, "mar" is a Tuesday.
    if words[-1] in MONTH_OF and (len(words) == 1 or words[:-1] == ["mar"]):
        return _named_day(digits, MONTH_OF[words[-1]], year_first, text)
    return None


def _numeric_day(digits: list[str], year_first: bool) -> Day | None:
    sizes, values = [max(len(x), 2) for x in digits], list(map(int, digits))
    match sizes:
        case [8]:
            return Day(values[0] // 10_000, values[0] // 100 % 100, values[0] % 100)
        case [4]:
            return Day(values[0], unit="year")
        case [4, 2] | [2, 4]:
            return Day(max(values), min(values), unit="month")
        case [4, 2, 2]:
            return Day(values[0], values[1], values[2])
        case [2, 2, 4]:
            return Day(values[2], values[0], values[1], is_open=True)
        case [2, 2, 2] if year_first or values[0] > 31:
            return Day(_full_year(values[0]), values[1], values[2], has_short_year=True)
        case [2, 2, 2] if len(digits[2]) == 2:
            return Day(_full_year(values[2]), values[0], values[1], is_open=True, has_short_year=True)
    return None


def _named_day(digits: list[str], month: int, year_first: bool, text: str) -> Day | None:
    sizes, values = [max(len(x), 2) for x in digits], list(map(int, digits))
    match sizes:
        case [4]:
            return Day(values[0], month, unit="month")
        case [4, 2] | [2, 4]:
            return Day(max(values), month, min(values))
        case [2, 2]:
            year, day = values if year_first else values[::-1]
            return Day(_full_year(year), month, day, has_short_year=True)
        case [2] if re.fullmatch(r"\D+[-'/]\d\d", text):  # Excel shows a month as Jan-24
            return Day(_full_year(values[0]), month, unit="month", has_short_year=True)
    return None


def _part_of_year(digits: list[str], *, is_quarter: bool) -> Day | None:
    if sorted(len(x) == 4 for x in digits) != [False, True]:
        return None
    number, year = sorted(map(int, digits))
    if is_quarter:
        return Day(year, 3 * number - 2, unit="quarter")
    try:
        monday = date.fromisocalendar(year, number, 1)
    except ValueError:
        return None
    return Day(monday.year, monday.month, monday.day, unit="week")


def _full_year(year: int) -> int:
    return year + (2000 if year <= LAST_SHORT_YEAR else 1900)
