"""The corrections that a team has made, remembered for the next file of the same layout."""

from dataclasses import replace
from typing import Any

from gaitcore.readers import Correction, ReadOptions
from gaitcore.readers.description import Description
from gaitcore.readers.names import side_in
from gaitcore.readers.options import QUANTITY_LABELS
from gaitcore.words import counted
from gaitcore.workspace import edits
from gaitcore.workspace.scope import Workspace

_KIND = "layouts"
_MOST_LAYOUTS = 200
_MOST_NAMED = 4


def remember(workspace: Workspace, layout: str, options: ReadOptions) -> None:
    """Options with nothing to remember forget the layout."""
    lasting = options.for_layout()

    def alter(stored: list[Any] | None) -> list[Any] | None:
        others = [pair for pair in stored or () if pair[0] != layout]
        own = [] if lasting == ReadOptions() else [[layout, lasting.to_dict()]]
        return [*others, *own][-_MOST_LAYOUTS:] or None

    if layout:
        edits.change(workspace, _KIND, alter)


def add(workspace: Workspace, layout: str, options: ReadOptions) -> None:
    """Remember an answer beside what is remembered already."""
    remember(workspace, layout, recalled(workspace, Description("", layout), options))


def recalled(workspace: Workspace, description: Description, given: ReadOptions) -> ReadOptions:
    """`given`, with what it leaves open filled from memory. `description` is of the file as `given` reads it."""
    stored = dict(edits.applying_to(workspace, [_KIND]).get(_KIND, ()))
    if description.layout not in stored:
        return given
    remembered = ReadOptions.parse(stored[description.layout])
    if description.rate_hz is not None:
        # One file's wrong clock is no reason to overrule the next file's.
        remembered = replace(remembered, rate_hz=None)
    return ReadOptions.parse(remembered.to_dict() | {name: x for name, x in given.to_dict().items() if x})


def options_text(options: ReadOptions) -> str:
    """What differs from a plain reading, in a few words."""
    parts = []
    for declared in options.declarations():
        if (value := getattr(options, declared.name)) and declared.name != "part":
            shown = f"{value:g}" if isinstance(value, float) else (declared.choices or {}).get(value, value)
            parts.append(f"{declared.label.lower()} {shown} {declared.unit}".strip())
    # Sides come first and are never left unsaid, since a swap reverses every asymmetry.
    sided = [each for each in options.corrections if each.side]
    others = [each for each in options.corrections if not each.side]
    swapped = {each.side for each in sided if side_in(each.column) not in (None, each.side)} == {"left", "right"}
    parts += ["left and right swapped"] * swapped + [_correction_text(each) for each in [*sided, *others[:_MOST_NAMED]]]
    parts += [counted(len(others) - _MOST_NAMED, "more corrected column")] if len(others) > _MOST_NAMED else []
    return "; ".join([*parts, *(["summed columns"] if options.sums else [])]) or "no corrections"


def _correction_text(correction: Correction) -> str:
    changes = [
        correction.ignore and "left out",
        correction.side and ("of no side" if correction.side == "none" else f"as the {correction.side} side"),
        correction.quantity and f"as {QUANTITY_LABELS[correction.quantity].lower()}",
        correction.unit and f"in {correction.unit}",
        correction.scale and f"times {correction.scale:g}",
        correction.sign and ("reversed" if correction.sign < 0 else "not reversed"),
    ]
    return f"“{correction.column}” {', '.join(each for each in changes if each) or 'as detected'}"
