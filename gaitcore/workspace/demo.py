"""Load and remove the synthetic demo team."""

from gaitcore.demo import stories
from gaitcore.workspace import athletes, edits, recordings
from gaitcore.workspace.erasing import erase_athlete, erase_recording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.tables.base import now

_STATE = "demo"


def is_loaded(workspace: Workspace) -> bool:
    return any(athlete.synthetic for athlete in athletes.listing(workspace))


def load_once(workspace: Workspace) -> None:
    """Load the demo on a first start. One that was removed stays away."""
    if _STATE not in edits.applying_to(workspace, [_STATE]):
        load(workspace)


def load(workspace: Workspace) -> None:
    remove(workspace)
    edits.change(workspace, _STATE, lambda _: None)
    today = now().astimezone().replace(hour=10, minute=0, second=0, microsecond=0)
    taken = {athlete.name for athlete in athletes.listing(workspace)}
    for story in stories():
        if story.athlete not in taken:
            athlete = athletes.add(workspace, story.athlete, story.height_m, synthetic=True)
            for recording in story.recordings(today):
                recordings.add(workspace, recording, athlete.id)
    edits.change(workspace, _STATE, lambda _: "loaded")


def remove(workspace: Workspace) -> None:
    """An upload that someone filed under a demo athlete is theirs: it stays, and so does that athlete."""
    for athlete in athletes.listing(workspace):
        if not athlete.synthetic:
            continue
        own = recordings.listing(workspace, athlete.id)
        if not any(each.files for each in own):
            erase_athlete(workspace, athlete.id)
            continue
        for each in own:
            if not each.files:
                erase_recording(workspace, each.id)
        with workspace.writing() as session:
            workspace.athlete_row(session, athlete.id).synthetic = False
    edits.change(workspace, _STATE, lambda _: "removed")
