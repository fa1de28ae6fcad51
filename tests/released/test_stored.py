"""What each release stored opens whole: its data folder, its backup, and the files that it saved."""

import json
import shutil
from contextlib import closing
from datetime import UTC, datetime

import pytest

from gaitcore import __version__
from gaitcore.analyses import best_analysis
from gaitcore.analyses.symmetry import ANALYSIS
from gaitcore.workspace import Store, Workspace, recordings, team
from gaitcore.workspace.accounts import credentials, invitations, users
from gaitcore.workspace.analysing import results
from gaitcore.workspace.backup import restore
from gaitcore.workspace.sharing import shares
from tests.hosting.people import PASSWORD, later
from tests.released.stored import HERE, RUNNER, contents
from tests.samples import write_samples

RELEASES = sorted(path.parent for path in HERE.glob("*/expected.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def narrowed(found, expected):
    """`found`, without the fields that later versions have added."""
    if isinstance(found, dict) and isinstance(expected, dict):
        return {key: narrowed(value, expected[key]) for key, value in found.items() if key in expected}
    if isinstance(found, list) and isinstance(expected, list) and len(found) == len(expected):
        return list(map(narrowed, found, expected))
    return found


def test_this_version_has_its_workspace():
    assert __version__ in [folder.name for folder in RELEASES], "run python -m tests.released.stored"


@each_release
@pytest.mark.parametrize("source", ["data folder", "backup into sqlite", "backup into postgresql"])
def test_a_released_workspace_opens_whole(release, source, tmp_path, request):
    expected = json.loads((release / "expected.json").read_text("utf-8"))
    if source == "data folder":
        shutil.unpack_archive(release / "data.zip", tmp_path)
    url = request.getfixturevalue("postgres").new_database() if "postgresql" in source else None
    # On the day that it was written, before its links and its deleted recording expire.
    with later(datetime.fromisoformat(expected["written"]) - datetime.now(UTC)), closing(Store(tmp_path, url)) as store:
        if source != "data folder":
            restore(store, release / "backup.zip")
        admin = Workspace(store, users.named(store, "admin").access)
        assert narrowed(contents(admin, expected["layout"]), expected["contents"]) == expected["contents"]

        assert (
            credentials.user_of_session(store, credentials.sign_in(store, "viewer", PASSWORD, "::1")).name == "viewer"
        )
        assert credentials.user_of_token(store, expected["token"]).name == "admin"
        assert invitations.look_up(store, expected["invitation"]).name == "coach"
        assert "A shared run" in shares.view(store, expected["share"], "::1").html

        listed = recordings.listing(admin)
        for stored in (each for each in listed if not each.is_trial):
            analysis = best_analysis(stored.profile)
            assert results.result(admin, analysis, stored.id, analysis.settings()).headline
        (run,) = (each for each in listed if each.name == "run")
        found = results.result(admin, ANALYSIS, run.id, ANALYSIS.settings())
        # The remembered correction and the stored swap each reverse the planted 10 %.
        assert found.to_json()["metrics"]["peak_force"]["index_pct"] == pytest.approx(10, abs=2)
        team.refresh(admin)
        assert {each.athlete.name: each.status.sessions for each in team.members(admin)}[RUNNER] == 5
        if "following" in expected:
            assert "asymmetry" in shares.view(store, expected["following"], "::1").html


@each_release
def test_released_settings_and_calibrations_apply(release, tmp_path, cli):
    write_samples(tmp_path)
    cli("batch", tmp_path / "study", "--out", tmp_path / "t.csv", "--settings", release / "settings.json", "--jobs", 1)
    used, saved = (
        json.loads(path.read_text("utf-8")) for path in (tmp_path / "t.settings.json", release / "settings.json")
    )
    saved["settings"]["loading_rule"] = "rise"  # a batch settles an "auto" for all its files
    assert narrowed(used, saved) == saved | {"version": __version__}
    assert "Butterworth" in (tmp_path / "t.methods.txt").read_text("utf-8")

    saved = json.loads((release / "calibration.json").read_text("utf-8"))
    flags = "peak-grf", tmp_path / "shin.csv", "--mass", saved["mass_kg"], "--json"
    (before,), (after,) = cli(*flags).lines, cli(*flags, "--calibration", release / "calibration.json").lines
    assert after["peak_n"] / before["peak_n"] == pytest.approx(saved["gains"][after["model"]]["factor"], rel=1e-3)
