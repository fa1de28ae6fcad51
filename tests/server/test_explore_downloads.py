"""An export holds the time range on screen."""

import io
import zipfile

import pandas as pd
import pytest

from gaitcore.demo.walking import Walker, synthetic_walk
from server import create_server
from tests.support import file_recording


@pytest.fixture
def get(store, workspace):
    stored, client = (
        file_recording(workspace, synthetic_walk(Walker(shear=True), 12, 200).recording),
        create_server(store).test_client(),
    )
    return lambda address: client.get("/download/" + address.format(id=stored.id))


def test_opensim_forces_keep_to_the_range(get):
    with zipfile.ZipFile(io.BytesIO(get("opensim/walking/{id}.zip?start_s=2&end_s=9").data)) as archive:
        motion = archive.read(next(name for name in archive.namelist() if name.endswith(".mot"))).decode()
    table = pd.read_csv(io.StringIO(motion.partition("endheader\n")[2]), sep="\t")
    assert (table.time.iloc[0], table.time.iloc[-1]) == (2, 9)
    assert f"nRows={len(table)}\n" in motion


def test_samples_are_those_of_the_curves_on_screen(get):
    answer = get("explore/{id}/samples.csv?start_s=2&end_s=8&channels=0&signal=both&units=bw")
    table = pd.read_csv(io.BytesIO(answer.data), index_col="time_s")
    assert list(table) == ["force_vertical_n (BW)", "force_vertical_n, filtered (BW)"]
    assert (table.index[0], len(table)) == (2, 1201)
    assert table.mean().to_list() == pytest.approx([1, 1], abs=0.03)


def test_the_curves_of_all_steps_begin_and_end_at_the_threshold(get):
    table = pd.read_csv(io.BytesIO(get("explore/{id}/curves.csv?tab=steps&start_s=2&end_s=3").data))
    assert len(table) > 15
    assert table[["force_n_at_0_pct", "force_n_at_100_pct"]].to_numpy() == pytest.approx(table.iloc[0, 4], abs=0.01)


@pytest.mark.parametrize("query", ["start_s=50", "start_s=5&end_s=4", "end_s=0", "strat_s=1", "cutoff_hz=nan"])
def test_a_bad_view_is_refused_before_anything_is_sent(get, query):
    assert get("explore/{id}/samples.csv?" + query).status_code == 400
