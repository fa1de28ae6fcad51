import io
import json
import zipfile
from contextlib import closing
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import pandas as pd
import pypdf
import pytest
from sqlalchemy import event

from benchmarks.team import fill
from gaitcore.analyses import analysis_named, peak_grf
from gaitcore.analyses.symmetry import ANALYSIS, REFERENCES, STEP_EDITS
from gaitcore.demo import Story, stories
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import AccessError, GaitcoreError, InvalidValueError, NotFoundError
from gaitcore.overground import TrialSettings
from gaitcore.recording import Conditions
from gaitcore.report import ReportOptions, render
from gaitcore.report.archive import zip_chunks
from gaitcore.trends.trend import NOT_RECOVERY, Injury, Period
from gaitcore.workspace import Access, Role, Store, Workspace, athletes, demo, edits, jobs, recordings, team
from gaitcore.workspace.analysing import keys, results, trials
from gaitcore.workspace.backup import restore, write_backup
from gaitcore.workspace.intake import uploads
from gaitcore.workspace.jobs.worker import run_pending
from gaitcore.workspace.sharing import exporting, team_reports
from gaitcore.workspace.storage import trash
from gaitcore.workspace.team import fatigue, history, limits, notes, preset, recovery, series, summaries
from gaitcore.workspace.team.card import card
from gaitcore.workspace.team.squad import SquadView, squad
from tests.support import file_recording, upload_bytes

FIRST = datetime(2026, 3, 1, 10, tzinfo=UTC)


def add(workspace, name, *asymmetries):
    """A session a week, each with that asymmetry of peak force."""
    runs = [
        synthetic_run(Runner(force_asymmetry_pct=pct), 12, 200, seed).recording for seed, pct in enumerate(asymmetries)
    ]
    return [
        file_recording(workspace, replace(run, start=FIRST + timedelta(weeks=at)), name) for at, run in enumerate(runs)
    ]


def by_name(workspace):
    return {each.athlete.name: each for each in team.members(workspace)}


def viewer(workspace, *athlete_ids):
    return Workspace(workspace.store, Access(role=Role.VIEWER, athlete_ids=frozenset(athlete_ids)))


def pdf_pages(report):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(io.BytesIO(render(report, "pdf"))).pages]


def test_a_job_fills_the_team_with_those_who_need_attention_first(workspace):
    add(workspace, "Even", 0)
    add(workspace, "Uneven", 11)
    (worst,) = add(workspace, "Very uneven", -16)
    athletes.add(workspace, "Absent", group_name="Juniors")
    job = team.update_job(workspace)
    run_pending(workspace.store)
    listed = team.members(workspace)
    assert (jobs.get(workspace, job.id).state, any(each.stale for each in listed)) == ("done", False)
    assert [each.athlete.name for each in listed] == ["Very uneven", "Uneven", "Even", "Absent"]
    result = results.result(workspace, ANALYSIS, worst.id, ANALYSIS.settings())
    assert listed[0].status.index == result.comparison.metrics["peak_force"].index()
    assert listed[0].status.reasons == (result.headline,)
    views = [{"search": "UNEVEN v"}, {"search": "jun"}, {"group": "Juniors"}, {"search": "%"}]
    assert [len(squad(listed, SquadView.parse(each)).members) for each in views] == [2, 1, 1, 0]


def test_the_squad_is_ranked_by_one_measure_and_narrowed_by_age_and_sex(workspace):
    people = {"A": (9, 0, 2001, "female"), "B": (-3, 6, 1990, "female"), "C": (0, 3, None, "male")}
    for name, (force, contact, born, sex) in people.items():
        run = synthetic_run(Runner(force_asymmetry_pct=force, contact_asymmetry_pct=contact), 12, 200).recording
        recordings.add(workspace, run, athletes.add(workspace, name, birth_year=born, sex=sex).id)
    athletes.add(workspace, "Absent")
    team.refresh(workspace)

    def shown(**view):
        ranked = squad(team.members(workspace), SquadView.parse(view))
        return [(each.athlete.name, ranked.places.get(each.athlete.id)) for each in ranked.members]

    assert shown(sort="-size") == [("A", 3), ("B", 2), ("C", 1), ("Absent", None)]
    assert shown(sort="size", measure="contact_time") == [("A", 1), ("C", 2), ("B", 3), ("Absent", None)]
    assert (shown(sex="female", sort="name"), shown(born_from="1995")) == ([("A", 2), ("B", 1)], [("A", 1)])
    assert shown(search="b", sort="-name") == [("B", 2), ("Absent", None)]
    (table,) = team_reports.team_report(workspace, view=SquadView(measure="contact_time")).sections[0].tables
    assert table.headings[2] == "Contact time\nasymmetry"
    for bad in ({"birth_year": 95}, {"birth_year": "1995x"}, {"sex": "?"}):
        with pytest.raises(InvalidValueError):
            athletes.add(workspace, "D", **bad)


def test_a_recovery_of_one_visit_names_its_day_and_time(workspace):
    athlete_id = add(workspace, "Ann", 5)[0].athlete.id
    notes.set_injury(workspace, athlete_id, Injury("left", date(2026, 2, 1)))
    known = history.complete(workspace, athlete_id)
    dates = card(workspace, known, {}).sections[0].plots[0].figure["layout"]["xaxis"]
    assert dates["ticktext"] == [f"1 Mar<br>{known.sessions[0].start:%H:%M}"]


@pytest.mark.parametrize("days", [(0, 9, 11, 40), (0, 170, 200, 500)])
def test_the_dates_on_a_card_are_those_of_visits(workspace, days):
    for seed, day in enumerate(days):
        run = replace(synthetic_run(Runner(), 12, 200, seed).recording, start=FIRST + timedelta(days=day))
        athlete_id = file_recording(workspace, run, "Ann").athlete.id
    notes.set_injury(workspace, athlete_id, Injury("left", date(2026, 2, 1)))
    shown = card(workspace, history.complete(workspace, athlete_id), {}).sections[0].plots[0].figure
    ticks = shown["layout"]["xaxis"]["tickvals"]
    assert len(ticks) > 1
    assert set(ticks) <= {x for trace in shown["data"] for x in trace["x"]}


def test_the_card_is_one_page_for_the_athlete_with_nothing_meant_for_the_coach(workspace):
    athlete_id = add(workspace, "Ζωή <b>", 20, 16, 12, 8)[0].athlete.id
    notes.set_injury(workspace, athlete_id, Injury("left", date(2026, 2, 1)))
    notes.save(workspace, athlete_id, "2026-03-02", "For coaches")
    recovery.change_goal(workspace, athlete_id, target_pct="95", comment="Ζωή, well done.\n" * 18)
    recovery.set_pain(workspace, athlete_id, {"2026-03-01": 6, "2026-03-08": 3, "2026-03-15": 0})
    recovery.set_pain(workspace, athlete_id, {"2026-03-08": ""})
    known = history.complete(workspace, athlete_id)
    made = card(workspace, known, {})
    (words,) = pdf_pages(made)
    left, right = (leg[0] for leg in known.sessions[-1].summary.measures["peak_force"].legs)
    for shown in (words, render(made, "html").decode()):
        wanted = (f"{100 * left / right:.0f} %", f"{left:.0f} N", "Improving", "Target 95 %", "Ζωή, well done.")
        assert [each for each in wanted if each not in shown] == []
        assert [
            each for each in ("For coaches", "Needs attention", "Leg symmetry", "Ζωή <b></h1>") if each in shown
        ] == []
    assert render(made, "png").startswith(b"\x89PNG")
    assert [each["y"] for each in made.sections[0].plots[0].figure["data"] if each["name"] == "Pain"] == [[6, 0]]
    assert "Ζωή" not in repr(card(workspace, known, {}, ReportOptions(hide_name=True)))
    for bad in (11, -1, "nan", "much"):
        with pytest.raises(InvalidValueError):
            recovery.set_pain(workspace, athlete_id, {"2026-03-01": bad})


def test_a_report_follows_the_view_a_pair_is_two_visits_and_a_baseline_holds_one(workspace):
    slow, second, third = add(workspace, "One", 0, 0, 0)
    recordings.update(workspace, slow.id, conditions=Conditions(speed_m_s=2.5))
    athlete_id, view = slow.athlete.id, {"like": slow.id, "measure": "contact_time"}
    first = team_reports.athlete_report(workspace, athlete_id, view=view).sections[0]
    assert (first.title, first.key_figures[0].label) == ("Running at 2.5 m/s", "Contact time asymmetry")
    with pytest.raises(InvalidValueError, match="no visit from 1 Mar 2026 to 5 Mar 2026"):
        history.pick_baseline(workspace, athlete_id, Period(date(2026, 3, 1), date(2026, 3, 5)))
    notes.set_injury(workspace, athlete_id, Injury("left", FIRST.date()))
    known = history.complete(workspace, athlete_id)
    assert known.notices(known.trend())[0].values == {"visits": 1}
    trash.delete_recording(workspace, third.id)
    pair = history.complete(workspace, athlete_id).pair({"first": second.id, "second": third.id})
    assert [each.id for each in pair] == [slow.id, second.id]


def test_a_note_or_a_series_that_is_sent_twice_is_stored_once(workspace):
    ids = [each.id for each in add(workspace, "One", *[0] * 5)]
    (athlete,) = athletes.listing(workspace)
    written = [notes.save(workspace, athlete.id, "2026-03-01", "Sore") for _ in range(2)]
    grouped = [series.save(workspace, athlete.id, "Day", ids) for _ in range(2)]
    assert (notes.listing(workspace, athlete.id) * 2, series.listing(workspace) * 2) == (written, grouped)


def test_removing_the_demo_spares_what_a_coach_added_and_it_loads_again(workspace, monkeypatch):
    def one_run(now):
        return [synthetic_run(duration_s=8, rate_hz=200).recording]

    told = {"notes": ((1, "Invented", True),), "injury": ("left", 5), "pain": ((1, 4),), "comment": "Invented"}
    monkeypatch.setattr(demo, "stories", lambda: [Story(f"Demo: {name}", one_run, **told) for name in "abc"])
    demo.load(workspace)
    noted = athletes.listing(workspace)[0]
    mine = notes.save(workspace, noted.id, "2026-03-01", "Mine")
    upload = uploads.finish(
        workspace, upload_bytes(workspace, "own.csv", b"time_s,force_vertical_n\n0,1\n0.01,2\n0.02,3\n")
    )
    recordings.update(workspace, upload.id, athlete_name="Demo: b")
    trash.delete_recording(workspace, upload.id)
    demo.remove(workspace)
    trash.restore(workspace, upload.id)
    assert [each.name for each in athletes.listing(workspace)] == ["Kept from the demo: a", "Kept from the demo: b"]
    assert (notes.listing(workspace, noted.id), notes.marks(workspace, noted.id)[0]) == ([mine], None)
    assert [each.id for each in recordings.listing(workspace)] == [upload.id]
    demo.load(workspace)
    assert sum(each.synthetic for each in athletes.listing(workspace)) == 3


def first_visit(workspace, **asymmetries):
    """Files that were copied together, and so share their time."""
    for seed, (name, pct) in enumerate(asymmetries.items()):
        run = synthetic_run(Runner(force_asymmetry_pct=pct), 12, 200, seed).recording
        stored = file_recording(workspace, replace(run, name=name, start=FIRST))
    return stored.athlete.id


def test_of_files_with_one_time_the_last_name_is_the_latest_and_the_days_other_flags_are_told(workspace):
    athlete_id = first_visit(workspace, run_b=12, run_c=0, run_a=0)
    status, listed = history.complete(workspace, athlete_id).status, recordings.listing(workspace)
    assert [each.name for each in listed] == ["run_c", "run_b", "run_a"]
    assert status.recording_id == listed[0].id
    assert status.note.endswith("Of 2 other sessions that day, 1 was unusual.")


def test_the_report_of_a_first_visit_shows_the_session_in_place_of_a_trend(workspace):
    athlete_id = first_visit(workspace, run_a=0, run_b=12)
    section = team_reports.athlete_report(workspace, athlete_id).sections[0]
    assert [plot.key for plot in section.plots] == ["asymmetry", "stance", "profile"]
    (table,) = section.tables
    (peak,) = (row for row in table.rows if row[0].startswith("Peak force"))
    assert (float(peak[3]), peak[-1]) == (pytest.approx(12, abs=1.5), "Unusual")


CHANGES = {
    "an edit": lambda w, s: edits.change(w, STEP_EDITS, lambda _: {"swapped": True}, recording_id=s.id),
    "a filter": lambda w, s: edits.change(w, "filter", lambda _: {"method": "nothing known"}, recording_id=s.id),
    "the mass": lambda w, s: recordings.update(w, s.id, conditions=Conditions(mass_kg=50)),
    "the height": lambda w, s: athletes.update(w, s.athlete.id, name="One", height_m=1.5, group_name=None),
    "the samples": lambda w, s: recordings.replace_samples(
        w, s.id, synthetic_run(duration_s=9).recording, [{"sha256": "0"}]
    ),
    "a setting": lambda w, s: preset.save(w, {"cutoff_hz": 15}, {}),
    "a threshold": lambda w, s: preset.save(w, {}, {"running": {"peak_force": 20}}),
    "the version": lambda w, s: None,
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_of_any_input_makes_the_summary_and_the_standing_stale(workspace, monkeypatch, change):
    (stored,) = add(workspace, "One", 9)
    team.refresh(workspace)
    (before,), stale = summaries.of_athlete(workspace, stored.athlete.id)
    assert (stale, by_name(workspace)["One"].stale) == ([], False)
    CHANGES[change](workspace, stored)
    for module in (keys, team) if change == "the version" else ():
        monkeypatch.setattr(module, "VERSION", ("99", 1))
    assert (summaries.of_athlete(workspace, stored.athlete.id)[0], by_name(workspace)["One"].stale) == ([], True)
    team.refresh(workspace)
    (after,), _ = summaries.of_athlete(workspace, stored.athlete.id)
    assert not by_name(workspace)["One"].stale
    assert change == "the version" or repr(after.summary) != repr(before.summary)


def test_moving_a_recording_makes_both_athletes_stale_and_no_other(workspace):
    (stored,), _, _ = (add(workspace, name, 0) for name in ("From", "To", "Other"))
    team.refresh(workspace)
    recordings.update(workspace, stored.id, athlete_name="To")
    assert {name: each.stale for name, each in by_name(workspace).items()} == {"From": True, "To": True, "Other": False}
    team.refresh(workspace)
    assert [by_name(workspace)[name].status.sessions for name in ("From", "To")] == [0, 2]


def test_listing_the_team_reads_no_recording(workspace):
    fill(workspace, 30, 6)
    statements = []
    event.listen(workspace.store.engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
    assert sum(not each.stale for each in team.members(workspace)) == 30
    assert [each for each in statements if "recordings" in each or "summaries" in each] == []
    assert len(statements) < 10


def test_a_recording_that_cannot_be_analysed_does_not_stop_the_rest(workspace):
    broken, _ = add(workspace, "Broken", 0), add(workspace, "Fine", 0)
    (workspace.folder / "readings" / broken[0].reading / "0.npy").write_bytes(b"")
    team.refresh(workspace)
    found = by_name(workspace)
    assert (found["Fine"].status.level, found["Broken"].status.level) == ("usual", "cannot tell")
    assert "damaged" in found["Broken"].status.note


def test_the_preset_is_checked_and_travels_in_links(workspace):
    preset.save(workspace, {"cutoff_hz": 25, "start_s": 3, "seed": 0}, {"running": {"peak_force": "12", "impulse": ""}})
    for bad in ({"peak_force": 0}, {"peak_force": "nan"}, {"height": 5}):
        with pytest.raises(InvalidValueError):
            preset.save(workspace, {}, {"running": bad})
    found = preset.get(workspace)
    assert found.symmetry_url("abc") == "/symmetry?recording=abc&cutoff_hz=25.0"
    assert found.thresholds == {"running": {"peak_force": 12}}


@pytest.mark.parametrize("name", ["symmetry", "walking", "trials"])
def test_what_a_view_leaves_unsaid_follows_the_preset_and_a_departure_is_named(workspace, name):
    preset.save(workspace, {"cutoff_hz": 12}, {})
    analysis = analysis_named(name)
    following = preset.settings_for(workspace, analysis, {"cutoff_hz": "", "index": "ratio", "recording": "abc"})
    assert (following.cutoff_hz, preset.departure(workspace, analysis, following)) == (12, None)
    other = preset.settings_for(workspace, analysis, {"cutoff_hz": "40"})
    assert preset.departure(workspace, analysis, other).endswith("low-pass cutoff 40 Hz (preset: 12 Hz).")


def test_limits_are_built_from_the_healthy_and_say_how_many_until_they_are_typed_over(workspace):
    running = REFERENCES["running"]
    healthy = [add(workspace, f"Well {at}", at - 4)[0].athlete.id for at in range(8)]
    notes.set_injury(workspace, add(workspace, "Hurt", 30)[0].athlete.id, Injury("left", FIRST.date()))
    built = limits.build(workspace, running)
    assert (built["people"], 4 < built["thresholds"]["peak_force"] < 10) == (8, True)
    with pytest.raises(InvalidValueError, match="these are of 7"):
        limits.build(workspace, running, healthy[:1])
    preset.save(workspace, {}, {"running": built["thresholds"]})
    limits.keep(workspace, {"running": built})
    assert "8 of your own athletes" in limits.origin(limits.kept(workspace, running))
    preset.save(workspace, {}, {"running": built["thresholds"] | {"impulse": 33}})
    assert limits.kept(workspace, running) is None


def test_each_stage_of_a_staged_test_joins_its_trend_and_left_out_steps_are_told(workspace, monkeypatch):
    monkeypatch.setattr(demo, "stories", lambda: [each for each in stories() if each.stage_speeds])
    demo.load(workspace)
    known = history.complete(workspace, athletes.listing(workspace)[0].id)
    assert [(each.label, len(each.sessions)) for each in known.trends] == [
        (f"Running at {speed} m/s", 2) for speed in (4.5, 3.5, 2.5)
    ]
    assert [each.latest.summary.verdict for each in known.trends] == ["unusual", "usual", "usual"]
    assert (known.status.sessions, known.status.left_out) == (2, None)
    (stored,) = add(workspace, "Patchy", 0)
    edits.change(workspace, STEP_EDITS, lambda _: {"excluded_s": [at / 10 for at in range(60)]}, recording_id=stored.id)
    assert "of the steps were left out" in history.complete(workspace, stored.athlete.id).status.left_out


def test_fatigue_stays_with_the_athlete_of_a_link(workspace):
    long = file_recording(workspace, synthetic_run(duration_s=61, rate_hz=100).recording, "Long")
    (short,) = add(workspace, "Short", 0)
    assert fatigue.choose(workspace, {"athlete": long.athlete.id})[0][1] == long.id
    for query in ({"athlete": short.athlete.id}, {"recording": short.id}):
        assert fatigue.choose(workspace, query) == (
            None,
            "Short has no series, and no run or walk of a minute or more.",
        )


def test_visits_without_sides_follow_the_one_that_was_named_and_are_marked(workspace):
    runner = Runner(force_asymmetry_pct=10, contact_asymmetry_pct=-8)
    runs = [synthetic_run(runner, 20, 200, seed) for seed in range(2)]
    # The second starts a step later, so its leg A is the first's leg B.
    named, other = (
        file_recording(
            workspace,
            replace(
                run.recording,
                channels=(run.recording.main_channel.between(start_s, 20),),
                start=FIRST + timedelta(days=at),
            ),
        )
        for at, (run, start_s) in enumerate(zip(runs, (0, 0.36), strict=True))
    )
    team.refresh(workspace)
    assert not team.members(workspace)[0].status.signed
    step = runs[0].steps.iloc[4]
    edits.change(workspace, STEP_EDITS, lambda _: {"sides": [(step.contact_s + 0.1, step.side)]}, recording_id=named.id)
    team.refresh(workspace)
    (member,) = team.members(workspace)
    assert (member.stale, member.status.signed, member.status.index[0]) == (False, True, pytest.approx(10, abs=2))
    assert [each.summary.sides_inferred for each in history.stored(workspace, other.athlete.id).sessions] == [0, 1]
    trash.delete_recording(workspace, named.id)
    assert not history.complete(workspace, other.athlete.id).status.signed


def test_a_viewer_sees_only_their_athletes_and_shared_notes_and_changes_nothing(workspace):
    mine, other = add(workspace, "Mine", 9), add(workspace, "Other", *[0] * 5)
    hidden = series.save(workspace, other[0].athlete.id, "Day", [each.id for each in other])
    athlete_id = mine[0].athlete.id
    notes.save(workspace, athlete_id, "2026-03-01", "For coaches")
    notes.save(workspace, athlete_id, "2026-03-01", "For all", shared=True)
    guest = viewer(workspace, athlete_id)
    team.refresh(guest)
    assert [(name, each.stale) for name, each in by_name(guest).items()] == [("Mine", False)]
    assert ([note.text for note in notes.listing(guest, athlete_id)], series.listing(guest)) == (["For all"], [])
    for read in (
        lambda: history.stored(guest, hidden.athlete_id),
        lambda: notes.listing(guest, hidden.athlete_id),
        lambda: fatigue.effort(guest, {"series": hidden.id}),
        lambda: team_reports.athlete_report(guest, hidden.athlete_id),
    ):
        with pytest.raises(NotFoundError):
            read()
    for change in (
        lambda: notes.save(guest, athlete_id, "2026-03-01", "Mine"),
        lambda: notes.set_baseline(guest, athlete_id, None),
        lambda: preset.save(guest, {}, {}),
        lambda: trash.delete_athlete(guest, athlete_id),
        lambda: trash.listing(guest),
        lambda: exporting.athlete_files(guest, athlete_id),
    ):
        with pytest.raises(AccessError):
            change()


@pytest.mark.parametrize(
    ("day", "text"), [("", "x"), ("0001-01-01", "x"), ("2026-03-01", " \n"), ("2026-03-01", "x" * 2001)]
)
def test_a_bad_note_is_refused(workspace, day, text):
    athlete = athletes.add(workspace, "One")
    with pytest.raises(GaitcoreError):
        notes.save(workspace, athlete.id, day, text)
    assert notes.listing(workspace, athlete.id) == []


def test_deleting_an_athlete_is_undone_without_what_was_deleted_before(workspace):
    earlier, kept = add(workspace, "One", 0, 0)
    trash.delete_recording(workspace, earlier.id)
    trash.delete_athlete(workspace, kept.athlete.id)
    assert (team.members(workspace), recordings.listing(workspace)) == ([], [])
    assert [each.kind for each in trash.listing(workspace)] == ["athlete"]
    athletes.add(workspace, "one")
    trash.restore(workspace, kept.athlete.id)
    assert [(each.id, each.athlete.name) for each in recordings.listing(workspace)] == [(kept.id, "One (2)")]
    trash.restore(workspace, earlier.id)
    assert (len(recordings.listing(workspace)), trash.listing(workspace)) == (2, [])


def test_what_was_deleted_is_erased_with_its_files_after_thirty_days(workspace, monkeypatch):
    (one,), (two,) = add(workspace, "One", 0), add(workspace, "Two", 0)
    team.refresh(workspace)
    trash.delete_athlete(workspace, one.athlete.id)
    trash.delete_recording(workspace, two.id)
    for days, left in ((29, 2), (31, 0)):
        monkeypatch.setattr(trash, "now", lambda days=days: datetime.now(UTC) + timedelta(days=days))
        assert len(trash.listing(workspace)) == left
    assert [path for path in workspace.folder.rglob("*") if path.is_file()] == []
    with pytest.raises(NotFoundError):
        trash.restore(workspace, two.id)


def test_an_export_holds_everything_about_one_athlete(workspace):
    content = b"time_s,force_vertical_n\n0,1\n0.01,2\n0.02,3\n"
    upload = uploads.finish(workspace, upload_bytes(workspace, "own.csv", content))
    recordings.update(workspace, upload.id, athlete_name="One", name="../up")
    (stored,), _ = add(workspace, "One", 9), add(workspace, "Somebody else", 0)
    notes.save(workspace, stored.athlete.id, "2026-03-01", "Private")
    trash.delete_recording(workspace, upload.id)
    archive = zipfile.ZipFile(io.BytesIO(b"".join(zip_chunks(exporting.athlete_files(workspace, stored.athlete.id)))))
    whole = json.loads(archive.read("athlete.json"))
    run, uploaded = (each["folder"] for each in whole["recordings"])
    assert (whole["edits"]["notes"][0]["text"], archive.read(f"{uploaded}/own.csv")) == ("Private", content)
    force = pd.read_csv(archive.open(f"{run}/force_vertical_n.csv")).force_vertical_n
    assert force.to_numpy() == pytest.approx(recordings.load(workspace, stored.id).main_channel.values)
    assert pd.read_csv(archive.open("sessions.csv")).index_pct[0] == pytest.approx(9, abs=1.5)
    assert all(".." not in name.split("/") for name in archive.namelist())
    assert "Somebody" not in json.dumps(whole)


def test_an_athletes_report_shows_the_numbers_of_the_team_page(workspace):
    name = "=1+1 <b>Ζωή</b> #c *d*"
    athlete_id = add(workspace, name, 0.5, 0, 1, 0.3, 0.8, 5)[0].athlete.id
    notes.save(workspace, athlete_id, "2026-03-30", "Kept from them")
    notes.save(workspace, athlete_id, "2026-03-31", "Ζωή turned an ankle", shared=True)
    notes.set_injury(workspace, athlete_id, Injury("left", date(2026, 3, 31)))
    notes.set_baseline(workspace, athlete_id, Period(date(2026, 3, 1), date(2026, 3, 30)))
    team.refresh(workspace)
    status = by_name(workspace)[name].status
    report = team_reports.athlete_report(workspace, athlete_id, ReportOptions(comment="Well done."))
    first, *rest = pdf_pages(report)
    shown = (f"{status.index[0]:+.1f} %", f"{status.change[0]:+.1f} points", status.reasons[0], NOT_RECOVERY)
    assert [each for each in (*shown, name, "Well done.", "injured left") if each not in first] == []
    assert [each for each in ("turned an ankle", "prediction interval", "Data quality") if each not in str(rest)] == []
    sheets = pd.read_excel(io.BytesIO(render(report, "xlsx")), sheet_name=None, engine="openpyxl")
    assert tuple(sheets["Changes"].loc[0, ["change_pct", "ci_low_pct", "ci_high_pct"]]) == pytest.approx(status.change)
    assert list(sheets["Sessions"].query("measure == 'peak_force'").index_pct) == pytest.approx(status.spark, abs=0.005)
    assert "Kept from them" not in repr(report)
    for hidden in (
        team_reports.athlete_report(workspace, athlete_id, ReportOptions(hide_name=True)),
        team_reports.team_report(workspace, ReportOptions(hide_name=True)),
    ):
        words = repr(hidden.sections) + hidden.subtitle + "".join(table.to_csv() for table in hidden.data.values())
        assert [each for each in ("Ζωή", "Synthetic run") if each in words] == []
    row = pd.read_excel(
        io.BytesIO(render(team_reports.team_report(workspace), "xlsx")), "Team", engine="openpyxl"
    ).iloc[0]
    assert (row.athlete, row.status, row.index_pct) == (name, "attention", pytest.approx(status.index[0]))


@pytest.fixture(scope="module")
def demo_backup(tmp_path_factory):
    """The whole demo, which is analysed once for both databases, and its members as they were loaded."""
    folder = tmp_path_factory.mktemp("demo")
    with closing(Store(folder / "data")) as store, (folder / "demo.zip").open("wb") as file:
        demo.load(Workspace(store))
        write_backup(store, file)
        return folder / "demo.zip", by_name(Workspace(store))


@pytest.mark.slow
def test_every_demo_athlete_has_a_standing_and_a_report_at_once(workspace, demo_backup):
    path, loaded = demo_backup
    restore(workspace.store, path)
    found = by_name(workspace)
    assert found == loaded
    assert [name for name, each in found.items() if each.stale or each.status.level == "cannot tell"] == []
    assert found["Demo: even runner"].status.reading == "no change"
    for name, reason in (
        ("uneven runner", "more than usual"),
        ("24-hour runner", "Over 24 h"),
    ):
        assert reason in found[f"Demo: {name}"].status.reasons[0]
    assert found["Demo: returning from injury"].status.course == "improving"
    assert len(found["Demo: day in insoles"].status.spark) > 1
    for each in [*found.values(), None]:
        athlete_id = each.athlete.id if each else athletes.add(workspace, "No sessions").id
        assert render(team_reports.athlete_report(workspace, athlete_id), "html")
    effort = fatigue.effort(workspace, {"series": series.listing(workspace)[0].id})
    assert effort.result.headline in pdf_pages(team_reports.fatigue_report(workspace, effort))[0]


def test_a_days_overground_trials_are_one_session_and_a_shin_sensor_shows_its_estimate(workspace):
    for story in stories():
        if story.athlete in ("Demo: overground runner", "Demo: shin sensors"):
            for recording in story.recordings(FIRST):
                file_recording(workspace, recording, "Shin" if "shin" in story.athlete else "Overground")
    team.refresh(workspace)
    found = by_name(workspace)
    (day,) = trials.sessions(workspace)
    pooled, status = (
        results.result(workspace, analysis_named("trials"), day[0].id, TrialSettings()),
        found["Overground"].status,
    )
    assert (status.sessions, status.index) == (1, pooled.comparison.metrics[status.measure_key].index())
    assert "overground" in status.conditions
    trash.delete_recording(workspace, day[0].id)
    assert history.stored(workspace, day[0].athlete.id).status.index != status.index
    assert [own["status"] != {} for own in found["Shin"].status.sets] == [False, True]
    for stored in recordings.listing(workspace, found["Shin"].athlete.id):
        if not ANALYSIS.unsuitable_reason(stored.profile):
            trash.delete_recording(workspace, stored.id)
    shin = history.stored(workspace, found["Shin"].athlete.id).status
    estimate = results.result(workspace, peak_grf.ANALYSIS, shin.recording_id, peak_grf.ANALYSIS.settings())
    assert (shin.level, shin.weeks[0].load_stimulus) == ("no baseline", pytest.approx(estimate.load_stimulus))
