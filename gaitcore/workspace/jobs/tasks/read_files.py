"""Read an upload into a draft, read a recording again with corrections, join or pair drafts, or check old readings."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from gaitcore.errors import InvalidValueError, NotFoundError, ReadError
from gaitcore.progress import Progress, part_of
from gaitcore.readers import ReadOptions
from gaitcore.readers.description import Description
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.workspace import recordings
from gaitcore.workspace.intake import folders, layouts, outdated, pairing, quality, rereading
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace


def run(workspace: Workspace, arguments: Mapping[str, Any], progress: Progress) -> dict[str, Any]:
    spread: dict[str, int] = {}
    if "check" in arguments:
        outdated.check(workspace, progress)
        return {}
    if "upload" in arguments:
        options = ReadOptions.parse(arguments["options"])
        # With an answer, it may be a further part of a file that is here.
        if options == ReadOptions() and (seen := folders.seen_before(workspace, arguments["upload"], progress)):
            return {seen: True}
        try:
            stored = folders.take(workspace, arguments["upload"], options, progress)
        except NeedsAnswerError as error:
            return {"question": str(error)}
    elif "pair" in arguments:
        if "sides" in arguments:
            pairing.set_sides(workspace, arguments["pair"], arguments["sides"], part_of(progress, 0, 0.5))
        stored = pairing.pair(workspace, arguments["pair"], part_of(progress, 0.5, 1))
    elif "join" in arguments:
        stored = rereading.join_drafts(workspace, arguments["join"], progress)
    else:
        stored, spread = _correct(workspace, arguments, progress)
    # So that the page does not wait for it.
    quality.findings(workspace, stored)
    return {"recording": stored.id, **{name: count for name, count in spread.items() if count}}


def _correct(
    workspace: Workspace, arguments: Mapping[str, Any], progress: Progress
) -> tuple[StoredRecording, dict[str, int]]:
    """Also counts the other drafts that `followed`, and gives `sides_kept` if a swap of sides was not passed on."""
    options, same_layout = [ReadOptions.parse(each) for each in arguments["options"]], arguments["alike"]
    share = 1 / (1 + len(same_layout))
    before = rereading.options_of(recordings.get(workspace, arguments["reread"]))
    stored = rereading.reread(workspace, arguments["reread"], options, part_of(progress, 0, share))
    # Two joined files of one layout may differ, as a left and a right do, so neither speaks for the next file.
    followed, sides_kept, checks_sides = 0, False, not arguments.get("sides_too")
    if arguments["remember"] and len(options) == 1:
        layout = stored.files[0].get("layout", "")
        usual = layouts.recalled(workspace, Description("", layout), ReadOptions(part=options[0].part))
        is_plain = options[0].for_layout() == ReadOptions()
        sides_kept = checks_sides and not is_plain and rereading.swaps_sides(workspace, stored, usual, options[0])
        if not sides_kept:
            layouts.remember(workspace, layout, options[0])
    for at, draft_id in enumerate(same_layout, 1):
        # A draft that has gone, or that the corrections do not fit, stays as it is.
        with suppress(NotFoundError, ReadError, InvalidValueError):
            own = rereading.options_of(draft := recordings.get(workspace, draft_id))[0]
            shared = replace(options[0], part=own.part, side=own.side, mass_kg=own.mass_kg)
            if before[0].rate_hz is None or options[0].rate_hz is None:
                shared = replace(shared, rate_hz=own.rate_hz)
            if checks_sides and rereading.swaps_sides(workspace, draft, own, shared):
                sides_kept = True
            elif shared != own:
                rereading.reread(workspace, draft_id, [shared], part_of(progress, at * share, (at + 1) * share), True)
                followed += 1
    return stored, {"followed": followed, "sides_kept": sides_kept}
