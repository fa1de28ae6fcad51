"""Pool one athlete's overground trials into one comparison of the legs."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from gaitcore.analyses import Context, TableOptions
from gaitcore.analyses.overground import ANALYSIS, CONTACT_EDITS
from gaitcore.analyses.saved import sources
from gaitcore.cli.flags import Files, SettingsFile, with_flags
from gaitcore.cli.output import console, planned, print_result
from gaitcore.errors import InvalidValueError
from gaitcore.overground import ContactEdits, TrialSettings
from gaitcore.overground.edits import naming_first
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Side
from gaitcore.results import plain
from gaitcore.settings import given

Places = list[str] | None
_SIDES: dict[str, Side | None] = {"l": "left", "r": "right", "-": None}


@with_flags
def command(
    typed: typer.Context,
    files: Files,
    conditions: Conditions,
    options: ReadOptions,
    settings: TrialSettings,
    first: Annotated[
        str | None,
        typer.Option(help="The foot of each file's first contact, such as LRRL; one letter serves all, and - skips."),
    ] = None,
    left_at: Annotated[Places, typer.Option(help="FILE@SECONDS at which the left foot is down.")] = None,
    right_at: Annotated[Places, typer.Option(help="FILE@SECONDS at which the right foot is down.")] = None,
    exclude_at: Annotated[Places, typer.Option(help="FILE@SECONDS within a contact to leave out.")] = None,
    count_at: Annotated[Places, typer.Option(help="FILE@SECONDS within a marked contact to count.")] = None,
    settings_file: SettingsFile = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the one result as a JSON object.")] = False,
) -> None:
    if options.join:
        raise InvalidValueError("Each file is pooled as a trial of its own, so --join does not apply.")
    plan, settings = planned(typed, settings_file, ANALYSIS, settings)
    found = sources(files, options, plan.recordings)
    if all(each.saved for each in found) and first is None:
        # The page's order, which sets the resampling.
        found.sort(key=lambda each: plan.recordings.index(each.saved))
    files, saved = [each.paths[0] for each in found], [plan.of(each.saved).edits for each in found]
    recordings = [each.read(options, given(conditions)) for each in found]
    edits = [ContactEdits.parse(each.get(CONTACT_EDITS)) for each in saved]
    if first is not None:
        steps = ANALYSIS.run(recordings, settings, Context(saved[0], each=saved)).steps
        for at, side in enumerate(_first_sides(first, len(files))):
            own = steps[steps["recording"] == at + 1]
            edits[at] = naming_first(edits[at], own, side) if side else edits[at]
    for at, time_s in _places(left_at, files):
        edits[at] = edits[at].naming(time_s, "left")
    for at, time_s in _places(right_at, files):
        edits[at] = edits[at].naming(time_s, "right")
    for places, counts in ((count_at, True), (exclude_at, False)):
        for at, time_s in _places(places, files):
            edits[at] = edits[at].counting(time_s, counts)

    each = [{**stored, CONTACT_EDITS: plain(own)} for stored, own in zip(saved, edits, strict=True)]
    result = ANALYSIS.run(recordings, settings, Context(each[0], each=each))
    if as_json:
        print(json.dumps({"files": list(map(str, files)), **result.to_json()}, allow_nan=False))
        return
    table_options = TableOptions(names=[path.name for path in files])
    print_result(Path(f"Overground {result.gait}"), ANALYSIS, result, False, table_options)
    for number, reason in result.skipped:
        console().print(f"{files[number - 1].name} {reason}.", style="yellow")


def _first_sides(letters: str, count: int) -> list[Side | None]:
    wanted = letters.lower().replace(",", "")
    if len(wanted) not in (1, count) or not set(wanted) <= set(_SIDES):
        raise InvalidValueError(
            f'--first is "{letters}", but must be L, R or -: one, or one for each of {count} files.'
        )
    return [_SIDES[letter] for letter in wanted * (count // len(wanted))]


def _places(places: Places, files: Sequence[Path]) -> list[tuple[int, float]]:
    found = []
    for text in places or ():
        name, _, seconds = text.rpartition("@")
        matches = [at for at, path in enumerate(files) if name in (str(path), path.name, path.stem)]
        if len(matches) != 1 or not seconds.replace(".", "", 1).isdecimal():
            raise InvalidValueError(f'"{text}" must name one of the files and a time, such as {files[0].name}@0.85.')
        found.append((matches[0], float(seconds)))
    return found
