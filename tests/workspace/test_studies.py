from dataclasses import replace
from datetime import UTC, datetime

import pytest

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import InvalidValueError
from gaitcore.report import ReportOptions, web
from gaitcore.report.study import study_report
from gaitcore.workspace import athletes, edits, recordings
from gaitcore.workspace.analysing import studies, study_choice
from gaitcore.workspace.storage.erasing import erase_recording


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


def test_a_study_without_names_numbers_its_shoes(team):
    view = {"compare": "shoe"}
    studies.make(team, studies.choice_of(team, view), lambda _: None)
    named, unnamed = (studies.shown(team, view, hide_name)[0] for hide_name in (False, True))
    made = study_report(unnamed, ReportOptions(hide_name=True))
    report = web.render(made, "plotly.js").decode() + "".join(table.to_csv() for table in made.data.values())
    assert [word for word in ("Soft", "Firm", "Spikes", "Runner", "Shoe 1", "Shoe 2") if word in report] == [
        "Shoe 1",
        "Shoe 2",
    ]
    assert named.design.conditions[1] == "Firm"
    assert named.tests.difference.equals(unnamed.tests.difference)
