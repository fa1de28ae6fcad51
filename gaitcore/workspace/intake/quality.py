"""A stored recording's quality, kept in the cache so that a list of fifty need not scan them all."""

from gaitcore.notices import Notice
from gaitcore.quality import assess_quality
from gaitcore.workspace import recordings
from gaitcore.workspace.analysing.keys import cache_key
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.scope import Workspace
from gaitcore.workspace.storage import cache


def findings(workspace: Workspace, stored: StoredRecording, mass_kg: float | None = None) -> list[Notice]:
    """`mass_kg` stands in for the recording's own, while it is being typed."""
    mass_kg = mass_kg or stored.conditions.mass_kg
    key = f".quality-{cache_key(mass_kg, [(stored, {})])}"

    def assess() -> list[Notice]:
        return assess_quality(recordings.opened(workspace, stored).with_conditions(mass_kg=mass_kg))

    return cache.kept(workspace, stored.id, key, assess)
