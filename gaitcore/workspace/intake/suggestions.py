"""Guess a file's athlete, date, speed and side from its name and folders. A doubtful guess is not made."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import pairwise, permutations, product
from pathlib import PurePosixPath

from gaitcore.errors import InvalidValueError
from gaitcore.recording import Conditions, Side
from gaitcore.speeds import parse_speed
from gaitcore.words import MONTHS

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_CLOCK = r"[T_ -](?P<hour>[01]\d|2[0-3])(?P<mark>[-_.:h]?)(?P<minute>[0-5]\d)(?:(?P=mark)(?P<second>[0-5]\d))?"
_DATES = [
    re.compile(rf"(?<!\d){pattern}(?![\d])", re.IGNORECASE)
    for pattern in (
        rf"{_YEAR}(?P<gap>[-_.]?)(?P<month>\d\d)(?P=gap)(?P<day>\d\d)(?:{_CLOCK}(?!hz))?",
        rf"(?P<day>\d\d?)[-_. ]?(?P<month>{'|'.join(MONTHS)})[a-z]*[-_. ]?{_YEAR}(?:{_CLOCK}(?!hz))?",
        rf"(?P<day>\d\d?)\.(?P<month>\d\d?)\.{_YEAR}(?:{_CLOCK}(?!hz))?",
        # With dashes, only a number over 12 shows which is the day.
        rf"(?P<day>1[3-9]|[23]\d)[-_](?P<month>\d\d?)[-_]{_YEAR}",
        rf"(?P<month>\d\d?)[-_](?P<day>1[3-9]|[23]\d)[-_]{_YEAR}",
        r"(?P<year>\d\d)(?P<month>\d\d)(?P<day>\d\d)_(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)",
    )
]
_UNCLEAR_DATE = re.compile(r"(?<![\d.])\d\d?([-_])\d\d?\1(?:19|20)\d\d(?![\d.]|(?i:hz))")
_MAKERS = """actigraph amti apdm axivity bertec btrack catapult coros cortex cosmos delsys dflow dorsavi dot forcedecks
    gaitpdb gaitup gaitway garmin geneactiv hawkin imeasureu kinvent kistler loadapp loadsol matlab mbientlab metamotion
    motek moticon movella movesense mtw nexus noraxon novel opal opengo opensim optogait pasco pedar phyphox physilog
    plantiga polar qualisys runscribe shimmer statsports stryd suunto tekscan treadmetrix trident trigno vald vicon
    witmotion xsens xsensor zebris"""
_LEADING_MAKERS = re.compile(rf"(?i)^(?:[-_. ]*(?:{'|'.join(_MAKERS.split())})\d*(?![^\W_]))*[-_. ]*")
_NOT_NAMES = frozenset(
    re.findall(
        r"\w+",
        _MAKERS
        + """ acc acceleration after afternoon athlete balance bare baseline before belt camp cooldown copy custom data
        day demo drift easy evening example export fartlek fast file final foot force forces fri friday gait gaitcore
        grf group hard hills hip imu insole insoles interval intervals jog jump left leg long mon monday morning new one
        overground patient physics plate plates post pre race raw recording recovery right road run runner running
        sample sat saturday season sensor session shank shin shins slow speed sprint sprints squad stand standing static
        steady subject sunday team tempo test text three thu thursday tibia total track trail training treadmill trial
        trials truncated tue tuesday two type untitled walk walker walking warmup wed wednesday week workout""",
    )
)
_CODE = re.compile(
    r"(?:(?i:runner|walker|athlete|participant|patient|subject|subj|sub)[-_ ]?|[SPsp]|(?!IMU|EMG|IMG)[A-Z]{3,6}"
    r"|(?:[ABCR]|ID)(?=\d\d))\d{1,4}(?!\d|[.,]\d|(?i:hz|kg|km|mp|ms|m\b|m_))"
)
"""A participant's code at the start of a name: runner01, sub-07, S02 or RBDS001."""
_SPEED = re.compile(
    r"(?i)(?<![\d.,])(?P<whole>(?<![^\W_])\d\d?[-_])?(?P<number>\d\d?(?:[.,p]\d+)?)[-_ ]?"
    r"(?P<unit>m[-_p]?s|km[-_p]?h|kph|mph)(?![a-z])"
)
_SIDE = re.compile(
    r"(?<![^\W\d_])(?:(?i:(?:left|right)(?=tibia|shank|shin|foot|leg|[\W\d_]|$)|[lr](?=tibia|shank|shin|[\W_]|$)))"
    r"|(?<=[a-z])(?:Left|Right|[LR](?=[\W_]|$))(?![a-z])"
)


def _places(path: str) -> list[str]:
    """A file's name without its ending, and then its folders, the nearest first."""
    found = PurePosixPath(unicodedata.normalize("NFC", path).removesuffix(".gz"))
    return [found.stem, *reversed(found.parts[:-1])]


def undated(text: str) -> str:
    for pattern in _DATES:
        text = pattern.sub(" ", text)
    return text


def states_time(path: str) -> bool:
    return any(found.groupdict().get("hour") for pattern in _DATES for found in pattern.finditer(_places(path)[0]))


def unclear_date(path: str) -> str | None:
    """A date in a file's name that is one day in America and another in Europe."""
    found = _UNCLEAR_DATE.search(undated(_places(path)[0]))
    return found[0] if found else None


def suggest_speed(path: str) -> float | None:
    """In m/s, from 3.5ms, 3p5mps, 12.6kmh or 8mph. "3_5ms" may be 3.5 or 5, and "10ms" a time."""
    found = next(filter(None, (list(_SPEED.finditer(undated(place))) for place in _places(path))), [])
    if len(found) != 1:
        return None
    number, unit = (
        re.sub("[,pP]", ".", found[0]["number"]),
        re.sub("[-_]|p(?=s)|(?<=km)p", "", found[0]["unit"].lower()),
    )
    if number.isdigit() and (found[0]["whole"] or (found[0]["unit"].lower() == "ms" and len(number) > 1)):
        return None
    with suppress(InvalidValueError):
        return Conditions(speed_m_s=round(parse_speed(number + unit), 3)).speed_m_s
    return None


def suggest_side(path: str) -> Side | None:
    """From _left, _R or RTibia, or from a folder that is called left or right. A whole word outranks an initial."""
    name, *folders = _places(path)
    found = _SIDE.findall(name) or [each for each in folders[:1] if _SIDE.fullmatch(each)]
    letters = {word[0].lower() for word in [each for each in found if len(each) > 1] or found}
    return None if len(letters) != 1 else "left" if "l" in letters else "right"


def without_side(path: str) -> str:
    """What the two files of a pair have in common."""
    name, *folders = _places(path)
    own = [found for found in _SIDE.finditer(name) if found[0][0].lower() == (suggest_side(path) or " ")[0]]
    if own:
        found = max(reversed(own), key=lambda each: len(each[0]))
        before, after = name[: found.start()], name[found.end() :]
        name = before + after.lstrip("-_. ") if after.strip("-_. ") else before.rstrip("-_. ")
    return "/".join([*(each for each in reversed(folders) if not _SIDE.fullmatch(each)), name])


def suggest_start(path: str, modified: datetime) -> datetime | None:
    """The date in a name, in the time zone of `modified`. With no time it takes that of `modified` on the same day."""
    for place, pattern in product(_places(path), _DATES):
        for match in pattern.finditer(place):
            with suppress(ValueError):
                start = _moment(match.groupdict(), modified)
                if start.year >= 1980 and start <= datetime.now(modified.tzinfo) + timedelta(days=1):
                    return start
    return None


def _moment(found: dict[str, str | None], modified: datetime) -> datetime:
    month = str(found["month"]).lower()
    year, day, hour, minute, second = (
        int(found.get(part) or 0) for part in ("year", "day", "hour", "minute", "second")
    )
    number = MONTHS.index(month) + 1 if month in MONTHS else int(month)
    start = datetime(year + 2000 * (year < 100), number, day, hour, minute, second, tzinfo=modified.tzinfo)
    if found.get("hour"):
        return start
    return modified if start.date() == modified.date() else start.replace(hour=12)


def suggest_athlete(path: str, athlete_names: Iterable[str]) -> str | None:
    """The one athlete whom the name or a folder points to best, or else a new code or name that it begins with."""
    names, places = list(athlete_names), _places(path)
    own = _athlete_in(places[0], names)
    if own and (own in names or is_code(own) or " " in own):
        return own
    of_folders = (_athlete_in(folder, names) for folder in places[1:])
    return next((each for each in of_folders if each and (each in names or (is_code(each) and not own))), own)


def is_code(name: str) -> bool:
    return bool(_CODE.fullmatch(name))


def _athlete_in(stem: str, athlete_names: Iterable[str]) -> str | None:
    words, new = _words(_SPEED.sub(" speed ", undated(stem))), _new_name(stem)
    scores = {name: _score(_words(name), words) for name in athlete_names}
    if new and is_code(new):
        # "P20_s1" is the first session of P20, though there is an athlete S1.
        scores = {name: score for name, score in scores.items() if not is_code(name) or _words(name) == _words(new)}
    best = max(scores.values(), default=0)
    if not best:
        return new
    matches = [name for name, score in scores.items() if score == best]
    if len(matches) > 1:
        return None
    # "anna_meier" is not Anna Berg, though they share a word.
    own = _words(matches[0])
    beside = {b for pair in pairwise(words) for a, b in permutations(pair) if a in own and b.isalpha()} - {"l", "r"}
    strangers = [word for word in beside - _NOT_NAMES if not any(each.startswith(word) for each in own)]
    return matches[0] if best >= 2 or not strangers else new if " " in str(new) else None


def _words(text: str) -> list[str]:
    """Without accents or case, split at punctuation, at digits and where a capital starts a word."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).casefold())


def _score(name: list[str], words: list[str]) -> float:
    if not name:
        return 0
    # Two numbers are never run together, or "P1_3" would be P13.
    spans = (words[first:last] for last in range(len(words) + 1) for first in range(last))
    together = {"".join(span) for span in spans if not any((a + b).isdigit() for a, b in pairwise(span))}
    telling = [word for word in name if len(word) >= 3 and word.isalpha() and word not in _NOT_NAMES]
    coded = any(word.isdigit() for word in name)
    if coded:
        as_written = any(words[at : at + len(name)] == name for at in range(len(words)))
        return 10 + len("".join(name)) if as_written or "".join(name) in together else 0
    if {"".join(name), "".join(reversed(name))} & together or (len(name) > 1 and set(name) <= set(words)):
        return 10 + len("".join(name))
    if len(name) > 1 and name[-1] in telling and {name[0][0] + name[-1], name[-1] + name[0][0]} & together:
        return 2
    return 1 if set(telling) & set(words) else 0


def _new_name(whole: str) -> str | None:
    stem = _LEADING_MAKERS.sub("", undated(whole))
    if (code := _CODE.match(stem)) and not (code[0].isupper() and _words(code[0])[0] in _NOT_NAMES):
        return code[0]
    words = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub(r"[-_.,]", " ", stem)).split()
    name = []
    for word in words[:2]:
        if len(word) < 3 or not word.isalpha() or not word[1:].islower() or word.casefold() in _NOT_NAMES:
            break
        name.append(word.capitalize())
    # One word by itself, as in "output.csv", is more often a thing than a person.
    alone = len(name) == 1 and whole == undated(whole) and len(words) == 1
    return None if alone else " ".join(name) or None
