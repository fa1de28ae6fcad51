"""Check every stored file, and rebuild damaged samples from their uploads."""

import sys
from contextlib import closing

import typer

from gaitcore.cli.flags import DataDir
from gaitcore.errors import GaitcoreError
from gaitcore.words import counted
from gaitcore.workspace import Access, Store, Workspace, recordings
from gaitcore.workspace.intake import rereading
from gaitcore.workspace.storage import erasing
from gaitcore.workspace.storage.checking import Damage, find_damage, unknown_recordings


def command(data_dir: DataDir = None) -> None:
    with closing(Store(data_dir, create=False)) as store:
        left = [problem for each in find_damage(store) if (problem := _mend(store, each))]
        erasing.retry(store)
        left += unknown_recordings(store)
        if waiting := erasing.waiting(store):
            left.append(f"{counted(len(waiting), 'erased file')} could not be deleted yet. Stop the server, and retry.")
    if left:
        print(*left, sep="\n", file=sys.stderr)
        raise typer.Exit(1)
    print(f"The database and every recording in {store.data_dir} are whole.")


def _mend(store: Store, damage: Damage) -> str | None:
    """What is left to do by hand, if anything."""
    if not damage.can_be_rebuilt:
        other = "undo its deletion and check again" if damage.deleted else "upload the same file again"
        return f"{damage.sentence} Unzip that path from an earlier backup{f', or {other}' * damage.has_uploads}."
    workspace = Workspace(store, Access(damage.team_id))
    try:
        stored = recordings.get(workspace, damage.recording_id)
        rereading.reread(workspace, stored.id, rereading.options_of(stored))
    except GaitcoreError as error:
        return f"{damage.sentence} They could not be rebuilt: {error}"
    print(f"{damage.label}. Its samples were missing or damaged, and are rebuilt from its upload.")
    return None
