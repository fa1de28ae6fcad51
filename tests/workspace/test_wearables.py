"""Shin and insole sessions on the team page, in trends and in reports."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from gaitcore.demo.activity import synthetic_day, typical_plan
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.shin import Sensor, synthetic_shins
from gaitcore.figures.load import athlete_load, squad_week
from gaitcore.figures.trend_tables import pair_rows
from gaitcore.figures.trends import estimate_figure
from gaitcore.trends.fatigue import fatigue_in_series
from gaitcore.trends.load import weekly_load
from gaitcore.trends.summary import Session, Summary
from gaitcore.workspace import team
from gaitcore.workspace.sharing import team_reports
from gaitcore.workspace.sharing.subjects import Subject
from gaitcore.workspace.team import history
from gaitcore.workspace.team.card import card
from gaitcore.workspace.team.squad import SquadView, squad
from tests.support import codes, file_recording

MONDAY = datetime(2026, 3, 2, 10, tzinfo=UTC)


def wear(workspace, athlete, asymmetries_pct, duration_s=20, speeds=None):
    for day, pct in enumerate(asymmetries_pct):
        run = synthetic_shins(
            Runner(), Sensor(shock_asymmetry_pct=pct), ("left", "right"), duration_s, 100, day
        ).recording
        run = replace(run, start=MONDAY + timedelta(days=day)).with_conditions(speed_m_s=speeds and speeds[day])
        stored = file_recording(workspace, run, athlete)
    return stored.athlete.id


def statuses(workspace):
    team.refresh(workspace)
    return {each.athlete.name: each.status for each in team.members(workspace)}


def test_a_squads_week_says_who_did_most_and_who_has_grown_uneven(workspace):
    grown_id = wear(workspace, "Grown", [2, 3, 14, 29.5])
    wear(workspace, "Tight strap", [24, 21, 26, 22, 25], duration_s=40)
    wear(workspace, "Faster", [1, 32], speeds=[3.0, 4.0])
    wear(workspace, "New", [30])
    found = statuses(workspace)
    assert {name: each.level for name, each in found.items()} == {
        "Grown": "attention",
        "Faster": "no baseline",
        "Tight strap": "steady",
        "New": "no baseline",
    }
    assert found["Grown"].index[0] == pytest.approx(29.5, abs=4)
    assert len(found["Grown"].spark) == 4

    week = squad_week(list(found.items()))
    assert [name for _, name, _, _ in week.rows] == ["Tight strap", "Grown", "Faster", "New"]
    assert week.rows[0][3].steps == pytest.approx(5 * 40 * 168 / 60, rel=0.03)
    assert [name for _, name, status, _ in week.rows if status.grown] == ["Grown"]
    assert len(team_reports.team_report(workspace).data["weekly_load"]) == 4

    known = history.complete(workspace, grown_id)
    assert "tibial shock" in card(workspace, known, {}).sections[0].key_figures[0].label
    assert set(team_reports.athlete_report(workspace, grown_id).data["daily_load"].device) == {"shin"}


def test_each_kind_of_device_has_its_own_trend_and_load(workspace):
    athlete_id = wear(workspace, "Three ways", [3, 4])
    run = synthetic_run(Runner(), 20).recording.with_conditions(speed_m_s=None)
    file_recording(workspace, replace(run, start=MONDAY - timedelta(days=1)), "Three ways")
    for hours, duration_s in ((2, 700), (4, 120)):
        day = synthetic_day([("running", duration_s)], rate_hz=100, seed=hours).recording
        file_recording(workspace, replace(day, start=MONDAY + timedelta(hours=hours)), "Three ways")
    known = history.complete(workspace, athlete_id)
    assert [[each.summary.device for each in trend.sessions] for trend in known.trends] == [
        ["shin", "shin"],
        ["insoles", "insoles"],
        ["plate"],
    ]
    assert {week.device: week.running_s for week in known.status.weeks} == pytest.approx(
        {"shin": 40, "insoles": 820}, abs=6
    )
    team.refresh(workspace)
    for measure in ("peak_force", "tibial_shock"):
        assert squad(team.members(workspace), SquadView(measure=measure)).members[0].status.measure_key == measure


def test_a_link_shows_daily_load_only_when_that_is_ticked(workspace):
    athlete_id = wear(workspace, "Shared", [3])
    for kinds, weeks in (((), 0), (("others",), 1)):
        reader = Subject("report", [athlete_id], {}, kinds).workspace(workspace.store, workspace.team_id)
        assert len(history.complete(reader, athlete_id).status.weeks) == weeks


def test_a_day_in_insoles_has_the_verdict_of_its_legs_and_its_load(workspace):
    day = synthetic_day(typical_plan(900, 300, seed=1), rate_hz=100).recording
    file_recording(workspace, replace(day, start=MONDAY), "Insoles")
    status = statuses(workspace)["Insoles"]
    assert status.level != "not compared"
    assert status.index is not None
    assert status.weeks[0].running_s == pytest.approx(300, abs=15)


def test_a_week_gives_totals_and_its_stimulus_is_that_of_all_its_steps():
    def session(day, steps, stimulus):
        times = {"walking_s": 600, "running_s": 60, "standing_s": 120}
        days = [{"date": day, "foot": foot, "daily_load_stimulus": stimulus, "steps": steps} | times for foot in "AB"]
        return Session(Summary("", device="insoles", days=tuple(days)), MONDAY)

    sessions = [session(f"2026-03-0{day}", 1500, 5.0) for day in (1, 2, 2, 4, 8)]
    later, earlier = weekly_load(sessions)
    assert (later.monday, later.days, later.steps, later.walking_s, earlier.steps) == (
        "2026-03-02",
        3,
        12_000,
        2400,
        3000,
    )
    assert later.load_stimulus == pytest.approx(5 * 4**0.25)
    assert athlete_load(sessions)[0][1].rows[0] == ["2 Mar 2026", "3", "7.1", "12,000", "4", "40", "8"]


def test_without_a_speed_only_the_asymmetry_and_the_load_are_followed(workspace):
    athlete_id = wear(workspace, "Field", [3, 4, 2, 5, 3])
    known = history.complete(workspace, athlete_id)
    (trend,) = known.trends
    assert trend.change("tibial_shock").reading == "no change"
    assert trend.change("tibial_shock", "left") is None
    assert "speed.unknown_in_field" in codes(trend)
    assert len(team_reports.trend_plots(trend, "tibial_shock", [], "n")) == 1
    assert estimate_figure(known.sessions) is None
    assert len(pair_rows(trend, *trend.sessions[:2])[1]) == 1
    assert "speed.unknown_in_series" in codes(fatigue_in_series(trend.sessions))


def test_a_profile_in_insoles_is_not_followed_without_a_speed(workspace):
    for day in range(2):
        run = synthetic_day([("running", 60)], rate_hz=100, seed=day).recording
        stored = file_recording(workspace, replace(run, start=MONDAY + timedelta(days=day)), "Insoles")
    known = history.complete(workspace, stored.athlete.id)
    assert len(known.trends[0].sessions) == 2
    assert team_reports.profile_plots(known, known.trends[0], "peak_force") == []
    assert known.trends[0].last_profile is None


def test_a_shins_peak_force_is_joined_only_at_one_speed(workspace):
    known = history.complete(workspace, wear(workspace, "Paced", [3] * 5, speeds=[3.0, 4.0, 3.0, None, 4.1]))
    assert [len(trace["x"]) for trace in estimate_figure(known.sessions)["data"]] == [2, 2]
    assert known.trends[0].change("tibial_shock", "left").sessions == 1


def test_an_athlete_flagged_in_shins_is_not_placed_by_an_older_visit(workspace):
    wear(workspace, "Grown", [2, 3, 14, 29.5])
    run = synthetic_run(Runner(), 20).recording.with_conditions(speed_m_s=3)
    file_recording(workspace, replace(run, start=MONDAY - timedelta(days=20)), "Grown")
    team.refresh(workspace)
    everyone = squad(team.members(workspace))
    assert (everyone.measure, everyone.places, everyone.members[0].status.index) == ("peak_force", {}, None)
    assert f"{statuses(workspace)['Grown'].index[0]:.1f}" in everyone.members[0].status.labels[0]
    assert squad(team.members(workspace), SquadView(at="running-3")).places


@pytest.mark.parametrize("duration_s", [120, 700])
def test_a_force_that_is_withheld_gives_no_load(workspace, duration_s):
    day = synthetic_day([("walking", duration_s)], rate_hz=100).recording
    clipped = tuple(each.with_values(each.values.clip(max=600)) for each in day.channels)
    stored = file_recording(workspace, replace(day, channels=clipped, start=MONDAY), "Clipped")
    known = history.complete(workspace, stored.athlete.id)
    assert [(each.load_stimulus, each.doubtful) for each in known.status.weeks] == [(None, 1)]
    assert "%" not in known.status.worn["insoles"]
    assert not any("load" in each.title.lower() for each in card(workspace, known, {}).plots)

    file_recording(workspace, replace(day, start=MONDAY + timedelta(days=1)), "Clipped")
    known = history.complete(workspace, stored.athlete.id)
    sound = known.sessions[1].summary.days[0]["daily_load_stimulus"]
    assert [(x.load_stimulus, x.doubtful) for x in known.status.weeks] == [(pytest.approx(sound, rel=0.05), 1)]
