"""One methods paragraph for many recordings."""

import re
from collections.abc import Sequence

from gaitcore.version import __version__

_NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def methods_section(groups: Sequence[Sequence[str]], failed: int) -> str:
    """`groups` holds each recording's own methods text, by kind of analysis."""
    opening = f"{sum(map(len, groups))} recordings were analysed with Gaitcore {__version__}"
    opening += f"; {failed} more could not be." if failed else "."
    return "\n\n".join([opening, *map(_merged, groups)]) + "\n"


def _merged(texts: Sequence[str]) -> str:
    """Numbers that differ become a range, and a sentence that holds for only some recordings says for how many."""
    numbers: dict[tuple[str, ...], list[list[str]]] = {}
    order: list[tuple[str, ...]] = []
    for text in texts:
        place = 0
        for sentence in re.split(r"(?<=\.)\s+(?=[A-Z])", text):
            parts = _NUMBER.split(sentence)
            if (wording := tuple(parts[::2])) not in numbers:
                order.insert(place, wording)
            numbers.setdefault(wording, []).append(parts[1::2])
            place = order.index(wording) + 1
    sentences = []
    for wording in order:
        values = [_span(each) for each in zip(*numbers[wording], strict=True)]
        sentence = "".join(words + value for words, value in zip(wording, [*values, ""], strict=True))
        count = len(numbers[wording])
        sentences.append(sentence if count >= len(texts) else f"{sentence.rstrip('.')} ({count} of {len(texts)}).")
    return " ".join(sentences)


def _span(values: Sequence[str]) -> str:
    low, high = min(values, key=float), max(values, key=float)
    return low if low == high else f"{low} to {high}"
