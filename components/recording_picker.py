"""Choose the recording that a page analyses."""

from collections import defaultdict
from typing import Any

import dash_mantine_components as dmc
from dash import Input

from components.callbacks import browser_callback
from gaitcore.analyses import Analysis
from gaitcore.words import counted
from gaitcore.workspace.analysing.choosing import MOST_OFFERED, RecordingChoice
from gaitcore.workspace.recordings import StoredRecording

_PICKER = "recording-picker"


def recording_picker(analysis: Analysis, choice: RecordingChoice) -> Any:
    """For an analysis that pools, an athlete's trials of one day are one entry."""
    entries: dict[tuple[str, object], list[StoredRecording]] = defaultdict(list)
    unsuitable = []
    for each in choice.offered:
        whose = each.athlete.name if each.athlete else "Not filed yet"
        if reason := analysis.unsuitable_reason(each.profile):
            unsuitable.append({"value": each.id, "label": f"{whose} · {each.name}: {reason}", "disabled": True})
        else:
            entries[whose, each.start.date() if analysis.pools and each.athlete else each.id].append(each)
    chosen_id, data = choice.chosen.id if choice.chosen else None, []
    for (whose, _), own in sorted(entries.items(), key=lambda entry: entry[0][0]):
        stored = next((each for each in own if each.id == chosen_id), own[-1])
        label = stored.label if len(own) == 1 else f"{counted(len(own), 'trial')} · {stored.start:%d %b %Y}"
        data.append({"value": stored.id, "label": f"{whose} · {label}"})
    return dmc.Select(
        id=_PICKER,
        data=[*data, *([{"group": "Not for this analysis", "items": unsuitable}] if unsuitable else [])],
        value=chosen_id,
        placeholder="Choose another athlete's recording",
        searchable=True,
        allowDeselect=False,
        limit=MOST_OFFERED,
        maxDropdownHeight=360,
        comboboxProps={"keepMounted": False},
        nothingFoundMessage="No recording matches",
        className="recording-picker",
        **{"aria-label": "Recording"},
    )


browser_callback("openRecording", Input(_PICKER, "value"), prevent_initial_call=True)
