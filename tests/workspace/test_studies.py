import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import InvalidValueError
from gaitcore.figures.study import scatter_plot
from gaitcore.report import ReportOptions, web
from gaitcore.report.study import study_report
from gaitcore.speeds import speeds_in
from gaitcore.workspace import athletes, edits, recordings
from gaitcore.workspace.analysing import studies, study_choice
from gaitcore.workspace.storage.erasing import erase_recording
from gaitcore.workspace.team import preset


@pytest.fixture
def team(workspace):
    """Four runners in two shoes, on two days. One tried a third shoe, and spells the first without its capital."""
    for person in range(4):
        athlete = athletes.add(workspace, f"Runner {person}", group_name="Road" if person < 2 else "Track")
        for day, shoe in enumerate(["Soft, 2", "Firm"] if person < 3 else ["soft, 2", "Firm", "Spikes"], 1):
            run = synthetic_run(Runner(contact_s=0.27 - 0.02 * day), 6, 200, 10 * person + day).recording
            run = replace(run, start=datetime(2025, 3, day, person, tzinfo=UTC)).with_conditions(shoe=shoe)
            recordings.add(workspace, run, athlete.id)
    return workspace


def test_a_choice_keeps_the_levels_that_most_athletes_share(team):
    listed = study_choice.candidates(team)
    assert study_choice.usual_comparison(listed) == "shoe"
    shoes = study_choice.choose(listed, {"compare": "group-shoe"})
    assert shoes.manifest.groupby(["condition", "group"], sort=False).size().to_dict() == {
        (shoe, group): 2 for shoe in ("Soft, 2", "Firm") for group in ("Road", "Track")
    }
    assert "Left out: 1 recording" in shoes.notices[0].sentence
    assert len(study_choice.choose(listed, {"compare": "group", "shoe": "soft%2C%202,spikes"}).chosen) == 5
    dates = study_choice.choose(listed, {"compare": "date", "split": "2025-03-02", "until": "2025-03-02"})
    assert dates.manifest.condition.value_counts().to_dict() == {"visits before 2 Mar 2025": 4, "later visits": 4}
    assert "different shoes are pooled" in dates.notices[0].sentence
    for view, cause in (
        ({"compare": "speed"}, "each speed"),
        ({"compare": "shoe", "since": "soon"}, "2025-03-31"),
        ({"compare": "shoe", "adjust": "age"}, "year of birth"),
        ({"compare": "none"}, "Adjust for"),
    ):
        with pytest.raises(InvalidValueError, match=cause):
            study_choice.choose(listed, view)


def test_an_athlete_who_missed_a_shoe_does_not_take_it_from_the_others(team):
    listed = [x for x in study_choice.candidates(team) if x.conditions.shoe != "Spikes"]
    listed += [replace(x, id=f"new {x.id}", conditions=replace(x.conditions, shoe="New")) for x in listed[:3]]
    assert study_choice.choose(listed, {"compare": "shoe"}).manifest.condition.value_counts()["New"] == 3


def test_a_study_is_kept_until_an_input_changes_or_is_erased(team):
    choice, shares = studies.choice_of(team, {"compare": "shoe"}), []
    studies.make(team, choice, shares.append)
    found = studies.cached(team, choice).tests.set_index(["measure", "side"])
    assert found.difference["contact_time", "both"] == pytest.approx(-19, abs=4)
    assert found.n["loading_rate", "both"] == 4
    assert len(shares) == 8
    edits.change(team, "steps", lambda _: {"excluded_s": [1.0]}, recording_id=choice.chosen[0].id)
    assert studies.cached(team, choice) is None
    erase_recording(team, choice.chosen[0].id)
    assert not list((team.folder / "cache").glob("studies/*"))


def test_a_study_without_names_numbers_its_shoes_and_groups(team):
    view = {"compare": "group-shoe"}
    studies.make(team, studies.choice_of(team, view), lambda _: None)
    named, unnamed = (studies.shown(team, view, hide_name)[0] for hide_name in (False, True))
    made = study_report(unnamed, ReportOptions(hide_name=True))
    report = web.render(made, "plotly.js").decode() + "".join(table.to_csv() for table in made.data.values())
    words = ("Soft", "Firm", "Spikes", "Runner", "Road", "Track", "Shoe 2", "Group 2")
    assert [word for word in words if word in report + made.subtitle] == ["Shoe 2", "Group 2"]
    assert named.design.conditions[1] == "Firm"
    assert named.tests.difference.equals(unnamed.tests.difference)


def test_a_report_of_copies_says_what_was_found_and_keeps_the_advice_for_the_coach(workspace):
    for person in range(3):
        athlete = athletes.add(workspace, f"Runner {person}")
        for shoe in ("Soft", "Firm"):
            run = synthetic_run(Runner(), 6, 200, person).recording
            recordings.add(workspace, run.with_conditions(shoe=shoe), athlete.id)
    studies.make(workspace, studies.choice_of(workspace, {"compare": "shoe"}), lambda _: None)
    study = studies.shown(workspace, {"compare": "shoe"})[0]
    (found,) = (each for each in study.notices if each.code == "study.no_variation")
    assert found.advice not in web.render(study_report(study), "plotly.js").decode()


@pytest.mark.parametrize(
    ("unit", "slowest", "per_m_s"), [("km/h", "10.8 km/h", 3.6), ("min/mi", "8:56 min/mi", 2.2369)]
)
def test_a_study_words_speeds_in_the_teams_unit(workspace, unit, slowest, per_m_s):
    for person in range(3):
        athlete = athletes.add(workspace, f"Runner {person}")
        for speed in (3, 4):
            run = synthetic_run(Runner(cadence_spm=150 + 9 * speed), 6, 200, person).recording
            recordings.add(workspace, run.with_conditions(speed_m_s=speed), athlete.id)
    preset.set_speed_unit(workspace, unit)
    for view in ({"compare": "speed", "speed": "3 m/s,4 m/s"}, {"compare": "none", "adjust": "speed"}):
        studies.make(workspace, studies.choice_of(workspace, view), lambda _: None)
        with speeds_in(unit):
            study = studies.shown(workspace, view)[0]
            shown = web.render(study_report(study), "plotly.js").decode()
            assert not re.search(r"(\d.|per |\()m/s", shown)
            if "adjust" not in view:
                assert study.design.conditions[0] == slowest
                continue
            plot = scatter_plot(study, "cadence", "speed")
            assert plot.figure["data"][0]["x"][0] == pytest.approx(3 * per_m_s, rel=1e-3)
            assert float(plot.caption.split()[1]) == pytest.approx(9 / per_m_s, abs=0.3)
            assert np.ptp(plot.figure["data"][1]["y"]) == pytest.approx(9, abs=0.5)


def test_two_recordings_with_one_name_and_time_stay_two(team):
    same_time = [replace(each, start=datetime(2025, 3, 1, tzinfo=UTC)) for each in study_choice.candidates(team)]
    manifest = study_choice.choose(same_time, {"compare": "shoe"}).manifest
    assert manifest["file"].nunique() == len(manifest) == 8
