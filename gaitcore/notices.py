"""What a result says of itself, as data: the notices of what to beware of, and the statements of its methods.

A sentence is made from these last, and is never parsed.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from string import Formatter
from typing import Any, Self

from gaitcore.speeds import speed_text
from gaitcore.words import counted, listed


class Wording(Formatter):
    """As `str.format`, but a list reads "a, b and c", and `{steps:#step}` reads "1 step" or "2 steps".

    `{m_s:speed}` and `{m_s:estimate}` give a speed in the reader's unit.
    """

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, list | tuple):
            return listed(self.format_field(each, format_spec) for each in value)
        if format_spec in ("speed", "estimate"):
            return speed_text(value, format_spec == "estimate")
        return counted(value, format_spec[1:]) if format_spec.startswith("#") else format(value, format_spec)


@dataclass(frozen=True)
class Statement:
    """A sentence of a methods section. `cites` are keys of `gaitcore.studies.references.REFERENCES`."""

    template: str
    values: Mapping[str, Any] = field(default_factory=dict)
    cites: tuple[str, ...] = ()

    @property
    def sentence(self) -> str:
        return Wording().vformat(self.template, (), self.values)


@dataclass(frozen=True)
class Notice:
    """Something to know about a recording or a result.

    Attributes
    ----------
    code : str
        A topic and a case, such as "mass.mismatch". Programs can rely on it, but not on the sentence.
    values : mapping
        The numbers and names that the sentence holds.
    start_s, end_s : float or None
        The time range that it is about, if it is not about the whole recording.
    measures : tuple of str
        The measures that it puts in doubt.
    ok : bool
        True for a check that found nothing to beware of.
    advice : str
        What whoever holds the recording can do about it. It ends the `sentence`, and reports leave it out.

    Examples
    --------
    >>> import gaitcore
    >>> found = gaitcore.quality.assess_quality(gaitcore.sample_recording().with_conditions(mass_kg=100))
    >>> [(each.code, each.values["given_kg"]) for each in found if not each.ok]
    [('mass.mismatch', 100.0)]
    """

    code: str
    template: str
    values: Mapping[str, Any] = field(default_factory=dict)
    start_s: float | None = None
    end_s: float | None = None
    measures: tuple[str, ...] = ()
    ok: bool = False
    advice: str = ""

    @classmethod
    def parse(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{**stored, "measures": tuple(stored["measures"])})

    @property
    def topic(self) -> str:
        return self.code.partition(".")[0]

    @property
    def title(self) -> str:
        return self.topic.replace("_", " ").capitalize()

    @property
    def sentence(self) -> str:
        return f"{self.finding} {self.advice}".strip()

    @property
    def finding(self) -> str:
        """`start_s` and `end_s` may stand in the template too."""
        return Wording().vformat(self.template, (), {"start_s": self.start_s, "end_s": self.end_s, **self.values})

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("code", "sentence", "values", "start_s", "end_s", "measures")}


def notice(
    code: str,
    template: str,
    /,
    *,
    start_s: float | None = None,
    end_s: float | None = None,
    measures: Iterable[str] = (),
    ok: bool = False,
    advice: str = "",
    **values: Any,
) -> Notice:
    """Users' text belongs among the `values`, where braces mean nothing."""
    return Notice(code, template, values, start_s, end_s, tuple(measures), ok, advice)


def statement(template: str, /, *cites: str, **values: Any) -> Statement:
    return Statement(template, values, cites)


def distinct(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    found: list[Notice] = []
    for each in notices:
        found += [each] * (each not in found)
    return tuple(found)


def findings(notices: Sequence[Notice]) -> tuple[str, ...]:
    """For a report, whose reader may have no way to follow the advice."""
    return tuple(each.finding for each in notices)


def sentences(said: Sequence[Notice | Statement]) -> tuple[str, ...]:
    return tuple(each.sentence for each in said)
