"""Which letters a PDF can print. A letter with no font would come out as a box, with no error."""

from functools import cache
from pathlib import Path

import matplotlib
import typst
from fontTools.ttLib import TTFont, TTLibError

PACKAGED = [Path(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{style}.ttf") for style in ("", "-Bold")]
"""They come with matplotlib, and cover Latin, Greek and Cyrillic."""


@cache
def _letters(path: str, index: int = 0) -> frozenset[int]:
    try:
        with TTFont(path, fontNumber=index, lazy=True) as font:
            return frozenset(font.getBestCmap() or ())
    except (OSError, TTLibError):
        return frozenset()


def beyond_packaged(text: str) -> set[str]:
    return {letter for letter in set(text) if letter.isprintable() and ord(letter) not in _letters(str(PACKAGED[0]))}


def unprintable(text: str) -> set[str]:
    """The letters that the system's fonts lack too."""
    missing = beyond_packaged(text)
    for font in typst.Fonts(include_embedded_fonts=False).fonts() if missing else ():
        if font.path and missing:
            missing = {letter for letter in missing if ord(letter) not in _letters(font.path, font.index)}
    return missing
