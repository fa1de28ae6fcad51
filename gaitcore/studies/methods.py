"""One methods section for many recordings."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from gaitcore.notices import Statement, Wording, sentences
from gaitcore.studies.references import REFERENCES
from gaitcore.version import __version__
from gaitcore.words import counted

Methods = Sequence[Statement]
Grouped = dict[str, list[Statement]]
"""By template, its statement in each recording that has it."""
_MOST_NAMED = 3


def methods_section(kinds: Mapping[str, Sequence[Methods]], failed: int, statistics: Methods = ()) -> str:
    """`kinds` holds each recording's own methods, by gait or analysis. What kinds share is said once."""
    total = sum(map(len, kinds.values()))
    opening = f"{counted(total, 'recording')} {'was' if total == 1 else 'were'} analysed with Gaitcore {__version__}"
    opening += f"; {failed} more could not be." if failed else "."
    own = {kind: _grouped(methods) for kind, methods in kinds.items()}
    kinds_with = Counter(template for each in own.values() for template in each)
    every = _grouped([each for methods in kinds.values() for each in methods])
    shared = {template: said for template, said in every.items() if kinds_with[template] > 1 or len(kinds) == 1}
    paragraphs = [f"{opening} {_paragraph(shared, total)}".strip()]
    for kind, grouped in own.items():
        if rest := {template: said for template, said in grouped.items() if template not in shared}:
            count = len(kinds[kind])
            paragraphs.append(f"{kind.capitalize()} ({counted(count, 'recording')}): {_paragraph(rest, count)}")
    cited = {key for said in (*every.values(), statistics) for each in said for key in each.cites}
    references = ["References", *(REFERENCES[key] for key in sorted(cited))] if cited else []
    return "\n\n".join(filter(None, [*paragraphs, " ".join(sentences(statistics)), *references])) + "\n"


def _grouped(recordings: Sequence[Methods]) -> Grouped:
    grouped: Grouped = {}
    order: list[str] = []
    for methods in recordings:
        place = 0
        for each in methods:
            if each.template not in grouped:
                order.insert(place, each.template)
            grouped.setdefault(each.template, []).append(each)
            place = order.index(each.template) + 1
    return {template: grouped[template] for template in order}


def _paragraph(grouped: Grouped, recordings: int) -> str:
    """A sentence that holds for only some recordings says for how many."""
    said = []
    for template, own in grouped.items():
        values = {name: [each.values[name] for each in own] for name in own[0].values}
        # A value that is the whole sentence cannot be merged with others.
        whole = template.strip("{}") in values
        found = (
            Counter(x.sentence for x in own) if whole else Counter({_Ranges().vformat(template, (), values): len(own)})
        )
        for sentence, count in found.most_common(_MOST_NAMED):
            said.append(sentence if count >= recordings else f"{sentence.rstrip('.')} ({count} of {recordings}).")
    return " ".join(said)


class _Ranges(Wording):
    """Takes each recording's value. Numbers that differ become a range, and words that differ a few examples."""

    def format_field(self, value: Any, format_spec: str) -> str:
        numbers = [x for each in value for x in (each if isinstance(each, list) else [each])]
        if numbers and all(isinstance(each, int | float) for each in numbers):
            low, high = (Wording().format_field(pick(numbers), format_spec) for pick in (min, max))
            return low if low == high else f"{min(numbers) if format_spec.startswith('#') else low} to {high}"
        shown = list(dict.fromkeys(Wording().format_field(each, format_spec) for each in value))
        return " or ".join([*shown[:_MOST_NAMED], *["others"] * (len(shown) > _MOST_NAMED)])
