from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from gaitcore.analyses.symmetry import ANALYSIS, STEP_EDITS
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import AccessError, InvalidValueError, NotFoundError
from gaitcore.live.tracking import StreamLayout
from gaitcore.recording import Conditions
from gaitcore.workspace import Access, Role, Store, Workspace, edits, live, recordings
from gaitcore.workspace.analysing import results
from server import create_server
from tests.hosting.people import add_user
from tests.support import file_recording

RUN = synthetic_run(Runner(force_asymmetry_pct=10), 8, 200).recording
ROWS, LAYOUT = RUN.main_channel.values[:, None], StreamLayout(200, ("force_vertical_n",))


def test_blocks_count_once_through_any_worker_and_stop_saves_them(store, database, workspace):
    other = Workspace(Store(store.data_dir, database))
    stream = live.begin(workspace, LAYOUT, "Ada")
    for at in range(0, len(ROWS), 200):
        live.append(workspace, stream.id, at, ROWS[at : at + 150])
        live.append(other, stream.id, at, ROWS[at : at + 150])
        live.append(other, stream.id, at + 100, ROWS[at + 100 : at + 200])
    other.store.close()
    with pytest.raises(InvalidValueError, match="has 1600"):
        live.append(workspace, stream.id, 1700, ROWS[:5])
    live.swap(workspace, stream.id)
    live.swap(workspace, stream.id)
    assert live.get(workspace, stream.id).recent.index_pct("peak_n") == pytest.approx(-10, abs=2)

    assert live.stop(workspace, stream.id).recording_id == live.stop(workspace, stream.id).recording_id
    (stored,) = recordings.listing(workspace)
    assert stored.athlete.name == "Ada"
    assert np.array_equal(recordings.load(workspace, stored.id).main_channel.values, ROWS[:, 0].astype("f4"))
    saved = results.result(workspace, ANALYSIS, stored.id, ANALYSIS.settings()).to_json()
    assert saved["metrics"]["peak_force"]["index_pct"] == pytest.approx(-10, abs=2)
    with pytest.raises(InvalidValueError, match="stopped"):
        live.append(workspace, stream.id, 1600, ROWS[:5])


def test_a_silent_stream_says_so_and_a_forgotten_one_is_saved(store, workspace, monkeypatch):
    stream = live.append(workspace, live.begin(workspace, LAYOUT).id, 0, ROWS)
    heard = live.now()
    monkeypatch.setattr(live, "now", lambda: heard + timedelta(seconds=2))
    live.end_forgotten(store)
    assert (stream.is_silent, live.get(workspace, stream.id).is_silent) == (False, True)
    monkeypatch.setattr(live, "now", lambda: heard + live.FORGOTTEN + timedelta(seconds=1))
    live.end_forgotten(store)
    assert [each.id for each in recordings.drafts(workspace)] == [stream.id]
    assert live.open_streams(workspace) == []


def test_a_replay_keeps_its_pace_and_stores_nothing(workspace, monkeypatch):
    stream, start = live.replay(workspace, file_recording(workspace, RUN).id), live.now()
    for second in range(1, 10):
        monkeypatch.setattr(live, "now", lambda second=second: start + timedelta(seconds=second))
        found, _ = live.watch(workspace, stream.id)
        assert found.samples == pytest.approx(200 * second, abs=40)
    assert found.has_ended
    assert abs(found.recent.index_pct("peak_n")) == pytest.approx(10, abs=2)
    assert len(recordings.listing(workspace)) == 1


@pytest.mark.parametrize("first", ["left", "right"])
def test_a_replay_names_the_legs_as_they_were_set_by_hand(workspace, monkeypatch, first):
    stored = file_recording(workspace, replace(RUN, channels=(RUN.main_channel,)))
    step = results.result(workspace, ANALYSIS, stored.id, ANALYSIS.settings()).steps.iloc[0]
    edits.put(workspace, STEP_EDITS, {"sides": [[step.contact_s + 0.1, first]]}, recording_id=stored.id)
    analysed = results.result(workspace, ANALYSIS, stored.id, ANALYSIS.settings()).to_json()["metrics"]["peak_force"]
    stream, start = live.replay(workspace, stored.id), live.now()
    for second in range(1, 8):
        monkeypatch.setattr(live, "now", lambda second=second: start + timedelta(seconds=second))
        recent = live.watch(workspace, stream.id)[0].recent
    assert (recent.legs, abs(analysed["index_pct"])) == (("left", "right"), pytest.approx(10, abs=2))
    assert recent.index_pct("peak_n") == pytest.approx(analysed["index_pct"], abs=2)


def test_a_run_is_saved_with_its_conditions_whenever_they_come(store, workspace, monkeypatch):
    client, add = create_server(store).test_client(), recordings.add
    begun = client.post("/api/live", json={"rate_hz": 200, "columns": LAYOUT.columns, "speed_m_s": 3, "shoe": "Firm"})
    stream = live.append(workspace, begun.json["id"], 0, ROWS)

    def add_while_typing(*given, **more):
        live.describe(workspace, stream.id, mass_kg=61)
        return add(*given, **more)

    monkeypatch.setattr(recordings, "add", add_while_typing)
    live.stop(workspace, stream.id)
    live.describe(workspace, stream.id, shoe="Soft")
    assert recordings.get(workspace, stream.id).conditions == Conditions(mass_kg=61, speed_m_s=3, shoe="Soft")


def test_a_stream_keeps_to_its_team_and_roles(store):
    coach, stranger = add_user(store, "coach", team="One"), add_user(store, "stranger", team="Other")
    named, unnamed = live.begin(coach, LAYOUT, "Ada"), live.begin(coach, LAYOUT)
    viewer = Workspace(store, Access(coach.team_id, Role.VIEWER))
    limited = Workspace(store, Access(coach.team_id, Role.VIEWER, frozenset()))
    assert [[each.id for each in live.open_streams(who)] for who in (viewer, limited, stranger)] == [[named.id], [], []]
    for act in (live.stop, live.swap, lambda *asked: live.append(*asked, 0, ROWS)):
        with pytest.raises(NotFoundError):
            act(stranger, unnamed.id)
        with pytest.raises(AccessError):
            act(viewer, named.id)


@pytest.mark.parametrize("rows", [[[1, 2]], [1, 2], [["x"]], [[1e30]], [[1], []], None, [[0]] * 2001], ids=range(7))
def test_the_route_refuses_a_faulty_block_and_keeps_the_rest(tmp_path, rows):
    store = Store(tmp_path)
    client = create_server(store, None).test_client()
    url = "/api/live/" + client.post("/api/live", json={"rate_hz": 200, "columns": ["force_vertical_n"]}).json["id"]
    assert client.put(f"{url}/0", json={"rows": [[1], [None]]}).json["samples"] == 2
    refused = client.put(f"{url}/2", json={"rows": rows})
    assert (refused.status_code // 100, "row" in refused.json["error"], client.get(url).json["samples"]) == (4, True, 2)
    store.close()
