"""Names that users type."""

import unicodedata

from gaitcore.errors import InvalidValueError

LONGEST_NAME = 120


def tidy(text: str) -> str:
    """One line of text, with no control characters."""
    composed = unicodedata.normalize("NFC", text)
    return " ".join("".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in composed).split())


def tidy_lines(text: str, most: int = 8) -> str:
    """As `tidy`, but with the line breaks. Lines past the `most` run on, so that a page keeps its length."""
    lines = "\n".join(map(tidy, text.splitlines())).strip().split("\n")
    return "\n".join([*lines[: most - 1], tidy(" ".join(lines[most - 1 :]))]).strip()


def checked_name(name: str | None, of_what: str) -> str:
    name = tidy(name or "")
    if not name:
        raise InvalidValueError(f"The {of_what} needs a name.")
    if len(name) > LONGEST_NAME:
        raise InvalidValueError(f"The {of_what}'s name has {len(name)} characters; {LONGEST_NAME} is the most.")
    return name
