import io
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pypdf

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.demo.walking import Walker, synthetic_walk
from gaitcore.report import render
from gaitcore.workspace import team
from gaitcore.workspace.sharing import team_reports
from gaitcore.workspace.team import history, preset, recovery
from gaitcore.workspace.team.card import card
from gaitcore.workspace.team.squad import SquadView, squad
from tests.support import file_recording

FIRST = datetime(2026, 3, 1, 10, tzinfo=UTC)


def add(workspace, name, day, speed_m_s, typed=False, channels=4, **runner):
    made = synthetic_run(Runner(speed_m_s=speed_m_s, **runner), 12, 250, day).recording
    made = replace(made, start=FIRST + timedelta(days=day, minutes=speed_m_s), channels=made.channels[:channels])
    return file_recording(workspace, made.with_conditions(speed_m_s=speed_m_s if typed else None), name).athlete.id


def test_only_visits_at_one_known_speed_make_a_trend(workspace):
    for day, (speed_m_s, typed, channels) in enumerate(
        [(3, False, 4), (3, True, 4), (3.6, False, 4), (3, False, 1), (3, False, 1)]
    ):
        athlete_id = add(workspace, "Ann", day, speed_m_s, typed, channels)
    sets = history.complete(workspace, athlete_id).trends
    assert [[each.day.day for each in trend.sessions] for trend in sets] == [[5], [4], [3], [1, 2]]
    assert [each.code for each in sets[0].notices if each.topic == "speed"] == ["speed.unknown"]


def test_the_handout_of_a_first_visit_shows_the_days_test_and_later_her_progress(workspace):
    for speed_m_s, pct in ((2.6, 2), (3.4, 7), (4.2, 14)):
        athlete_id = add(workspace, "Ann", 0, speed_m_s, force_asymmetry_pct=pct)
    recovery.change_goal(workspace, athlete_id, comment="One.\r\n\r\nTwo.")
    known = history.complete(workspace, athlete_id)
    made = card(workspace, known, {})
    assert [plot.key for plot in made.plots] == ["by_speed", "both_legs", "profile"]
    asymmetry, lsi, *_ = made.sections[0].key_figures
    assert f"{asymmetry.value} asymmetry" in made.sections[0].headline.replace("\xa0", " ").replace("\u202f", " ")
    assert "(LSI)" in lsi.label
    assert made.plots[1].figure["layout"]["shapes"][0]["x0"] == 25
    (page,) = pypdf.PdfReader(io.BytesIO(render(made, "pdf"))).pages
    words = " ".join(page.extract_text().split())
    wanted = (known.trends[0].latest.summary.headline[:25], "rises with speed", "Reference range", "Cadence")
    assert ([each for each in wanted if each not in words], made.comment) == ([], "One.\n\nTwo.")

    add(workspace, "Ann", 14, 4.2, force_asymmetry_pct=9)
    later = card(workspace, history.complete(workspace, athlete_id), {})
    assert later.plots[0].title == "Progress"
    assert "Last time" in [trace["name"] for trace in later.plots[-1].figure["data"]]


def test_the_squad_is_ranked_by_value_at_one_speed_and_walkers_are_not_ranked_with_runners(workspace):
    for name, cadence_spm in (("Quick", 190), ("Slow", 160)):
        add(workspace, name, 0, 3, cadence_spm=cadence_spm, contact_s=0.23)
    add(workspace, "Slow", 1, 4.2, cadence_spm=200, contact_s=0.2)
    file_recording(workspace, synthetic_walk(Walker(), 20, 100).recording, "Walker")
    preset.set_speed_unit(workspace, "km/h")
    team.refresh(workspace)
    everyone = team.members(workspace)

    def places(**view):
        ranked = squad(everyone, SquadView(**view))
        return {each.athlete.name: ranked.places.get(each.athlete.id) for each in ranked.members}

    assert (
        places(measure="value.cadence") == places(measure="value.cadence", at="running-3.1") == {"Quick": 1, "Slow": 2}
    )
    assert places(measure="value.cadence", at="running-4.2") == {"Slow": 1}
    assert (places()["Walker"], places(at="walking")) == (None, {"Walker": 1})
    assert "Walking at 4.5 km/h" in [each.status.conditions for each in everyone]
    report = team_reports.team_report(workspace, view=SquadView(measure="value.cadence", sort="-size"))
    assert [round(each, -1) for each in report.data["team"]["value"]] == [190, 160]
    assert b"steps/min" in render(report, "html")
    assert "Cadence" in pypdf.PdfReader(io.BytesIO(render(report, "pdf"))).pages[0].extract_text()
