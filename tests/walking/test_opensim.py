import io
import zipfile
from dataclasses import replace
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import gaitcore
from components.legs import opensim_link
from gaitcore.demo.running import synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.recording import Channel, Recording
from gaitcore.report.opensim import opensim_files, unsuitable_reason
from gaitcore.running import analyse_running
from gaitcore.symmetry import StepEdits
from gaitcore.walking import analyse_walking
from gaitcore.workspace.intake import uploads
from server import create_server
from tests.readers import writing
from tests.readers.test_devices import SAMPLES
from tests.support import file_recording, upload_bytes

RATE = 200
WALK, RUN = synthetic_walk(Walker(shear=True), 8, RATE), synthetic_run(duration_s=8, rate_hz=RATE)


def written(result, recording, stem="trial"):
    made = opensim_files(result, recording, stem)
    motion, xml = ("".join(pieces) for pieces in made.files.values())
    head, body = motion.split("endheader\n")
    table = pd.read_csv(io.StringIO(body), sep="\t")
    assert f"nRows={len(table)}\nnColumns={table.shape[1]}\n" in head
    assert table.notna().all(axis=None)
    return table, ElementTree.fromstring(xml), made


@pytest.mark.parametrize("recording", [WALK.recording, WALK.two_plates], ids=["one plate", "two plates"])
def test_each_foot_is_written_with_y_up_and_in_metres(recording):
    table, xml, made = written(analyse_walking(recording), recording)
    alone = (WALK.left_n > 300) & (np.convolve(WALK.right_n, np.ones(21), "same") == 0)
    alone[:RATE] = False
    for column, quantity, scale, within in (
        ("force_vx", "ap_force", 1, 1),
        ("force_vy", "vertical_force", 1, 15),
        ("force_vz", "ml_force", 1, 1),
        ("force_px", "cop_ap", 0.001, 0.006),
        ("force_pz", "cop_ml", 0.001, 0.006),
        ("torque_y", "free_moment", 1, 0.1),
    ):
        true = scale * WALK.two_plates.select(quantity, "left")[0].values
        np.testing.assert_allclose(table[f"l_ground_{column}"][alone], true[alone], atol=within)
    assert not table.filter(regex="_py|torque_[xz]").any(axis=None)
    assert [each.text for each in xml.iter("applied_to_body")] == ["calcn_l", "calcn_r"]
    for tag in ("force_identifier", "point_identifier", "torque_identifier"):
        assert [table.columns.str.startswith(each.text).sum() for each in xml.iter(tag)] == [3, 3]
    assert (made.notices, unsuitable_reason(recording)) == ([], None)


def test_the_xml_names_the_file_as_it_is_written():
    _, xml, made = written(analyse_walking(WALK.recording), WALK.recording, "../a<b & c")
    assert list(made.files) == [xml.find(".//datafile").text, "_a_b & c.xml"]


def test_a_run_gives_each_leg_the_plates_shear_while_it_is_down():
    table, _, made = written(analyse_running(RUN.recording), RUN.recording)
    whole = RUN.recording.select("ap_force")[0].values
    np.testing.assert_allclose(table.r_ground_force_vx[RUN.right_n > 200], whole[RUN.right_n > 200], atol=2)
    assert not table.r_ground_force_vx[RUN.left_n > 200].any()
    assert made.notices[0].values["missing"][0] == "lateral force"
    assert unsuitable_reason(RUN.recording) == "has no lateral force"


def test_swapping_a_runners_belts_swaps_their_shear():
    channels = [
        Channel(f"{side} {quantity}", scale * force, RATE, quantity, side=side)
        for side, force in (("left", RUN.left_n), ("right", RUN.right_n))
        for quantity, scale in (("vertical_force", 1), ("ap_force", 0.1 if side == "left" else -0.2))
    ]
    belts = Recording(tuple(channels))
    table, *_ = written(analyse_running(belts, edits=StepEdits(swapped=True)), belts)
    np.testing.assert_allclose(table.l_ground_force_vx, -0.2 * RUN.right_n, atol=0.5)


def test_feet_of_unknown_side_are_applied_to_no_body():
    force = replace(WALK.recording, channels=WALK.recording.channels[:1])
    table, xml, made = written(analyse_walking(force), force)
    assert "a_ground_force_vy" in table
    assert {each.text for each in xml.iter("applied_to_body")} == {"Unassigned"}
    assert "opensim.sides_unknown" in {each.code for each in made.notices}


@pytest.mark.parametrize(
    ("analysis", "recording"), [("walking", WALK.recording), ("symmetry", WALK.recording), ("symmetry", RUN.recording)]
)
def test_a_page_downloads_both_files(store, workspace, analysis, recording):
    stored = file_recording(workspace, replace(recording, name="trial"))
    answer = create_server(store).test_client().get(f"/download/opensim/{analysis}/{stored.id}.zip")
    with zipfile.ZipFile(io.BytesIO(answer.data)) as archive:
        assert archive.namelist() == ["trial.mot", "trial.xml", *["Read first.txt"] * (recording is RUN.recording)]
        assert b"r_ground_force_vy" in archive.read("trial.mot")


def test_the_export_keeps_the_clock_of_a_real_mot(data):
    source = data / "formats/opensim-mot/grf_run.mot"
    recording = gaitcore.read(source)
    table = written(gaitcore.analyse(recording), recording)[0]
    assert table.time[0] == pytest.approx(0.23, abs=0.005)
    assert table.time[0] == pytest.approx(float(source.read_text().partition("endheader")[2].split("\n")[2].split()[0]))


@pytest.mark.parametrize("is_old", [False, True], ids=["stored today", "stored by 0.2.0"])
def test_a_download_keeps_a_cropped_c3ds_first_frame(workspace, is_old):
    content = writing.c3d(*writing.plate(), first_frame=60 * writing.RATE_HZ + 1)
    stored = uploads.finish(workspace, upload_bytes(workspace, "trial.c3d", content))
    if is_old:
        described = workspace.folder / "readings" / stored.reading / "reading.json"
        described.write_text(described.read_text().replace('"clock_s"', '"unknown"'))
    answer = create_server(workspace.store).test_client().get(f"/download/opensim/symmetry/{stored.id}.zip")
    with zipfile.ZipFile(io.BytesIO(answer.data)) as archive:
        table = pd.read_csv(archive.open("trial.mot"), sep="\t", skiprows=6)
    np.testing.assert_allclose(table.time, 60 + np.arange(len(table)) / writing.RATE_HZ)


def test_a_nexus_files_clock_is_its_first_frames_and_a_date_is_no_clock(tmp_path):
    dated = "time_s,force_vertical_n\n" + "".join(f"{1.7e9 + at / 100:.2f},{700 + at % 9}\n" for at in range(50))
    for content, clock_s in ((SAMPLES["Vicon Nexus"], 0.2), (dated, 0)):
        (tmp_path / "trial.csv").write_text(content)
        assert gaitcore.read(tmp_path / "trial.csv").clock_s == pytest.approx(clock_s)


def test_a_page_says_why_it_has_no_export():
    view = SimpleNamespace(analysis=SimpleNamespace(name="symmetry"), recording_id="1", query=lambda **_: "")
    view.recording = RUN.recording
    assert "has no lateral force" in opensim_link(view)[0].children
