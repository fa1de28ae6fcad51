"""Two coaches have one form open. Its callbacks are called as Dash would call them."""

import json
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

import flask
import pytest
from dash._callback_context import context_value
from dash._utils import AttributeDict
from plotly.io.json import to_json_plotly

from components import recording_list
from components.recording_form import save_form
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.errors import InvalidValueError
from gaitcore.trends.trend import Injury
from gaitcore.workspace import Role, athletes, audit, recordings
from gaitcore.workspace.accounts import users
from gaitcore.workspace.storage import trash
from gaitcore.workspace.team import history, notes, preset, recovery
from gaitcore.workspace.team.card import card
from pages import people
from pages import preset as preset_page
from pages.athlete import forms
from server import create_server
from tests.hosting.people import add_user, add_viewer
from tests.hosting.screen import Screen
from tests.support import file_recording


class Form(Screen):
    def __init__(self, workspace, draw, *arguments, **button):
        super().__init__()
        self.workspace = workspace
        self.take(json.loads(to_json_plotly(self.call(draw, *arguments, **button))))

    def call(self, handler, *arguments, **button):
        context = AttributeDict(triggered_inputs=[{"prop_id": f"{json.dumps(button)}.n_clicks", "value": 1}])
        context.updated_props, token = {}, context_value.set(context)
        try:
            with create_server(self.workspace.store).test_request_context():
                flask.g.access = self.workspace.access
                return handler(*arguments)
        finally:
            context_value.reset(token)
            self.update({"sideUpdate": context.updated_props})

    def fields(self, kind, prop="value", **typed):
        """The ids and values of one kind of field, after typing into those that are named."""
        found = [x for x in self.components.values() if isinstance(x["id"], dict) and x["id"]["type"] == kind]
        for each in found:
            each[prop] = typed.get(each["id"].get("name", each["id"].get("measure")), each.get(prop))
        return [each["id"] for each in found], [each[prop] for each in found]

    def opened(self, form):
        return self.components[f"{form}-opened"]["data"]


def athlete_form(workspace, athlete_id, form, item="", **view):
    """Opens it, and gives the function that types and saves."""
    page = Form(workspace, forms.open_form, [1], athlete_id, view, form=form, item=item)

    def save(**typed):
        held = page.opened("athlete"), *page.fields("athlete-field", **typed)
        page.call(forms.confirm_form, [1], athlete_id, view, *held, form=form, item=item)

    return save


def preset_form(workspace):
    page = Form(workspace, preset_page.layout)

    def save(**typed):
        kinds = {"value": "value", "checked": "checked", "threshold": "value", "built": "data"}
        held = [part for kind, prop in kinds.items() for part in page.fields(f"preset-{kind}", prop, **typed)]
        page.call(preset_page.save, [1], page.opened("preset"), *held, action="save")

    return save


def recording_form(workspace, stored):
    button = {"action": "edit", "recording": stored.id}
    page = Form(workspace, recording_list.open_dialog, [1], **button)

    def save(**typed):
        held = *page.fields("recording-edit-field", **typed), page.opened("recording")
        page.call(recording_list.confirm_dialog, [1], *held, **button)

    return save


@pytest.fixture
def visit(workspace):
    run = synthetic_run(Runner(force_asymmetry_pct=3), 12, 200).recording
    return file_recording(workspace, replace(run, start=datetime(2025, 3, 1, 10, tzinfo=UTC)), "Mia")


def test_a_preset_left_open_undoes_nothing_and_each_change_is_logged(workspace):
    ana, ben, cy = (preset_form(workspace) for _ in range(3))
    ana(cutoff_hz=25, peak_force=7)
    ben(resamples=500)
    with pytest.raises(InvalidValueError, match="to 25"):
        cy(cutoff_hz=30, seed=4)
    assert preset.get(workspace).changed == {"cutoff_hz": 25, "resamples": 500}
    assert preset.get(workspace).thresholds["running"] == {"peak_force": 7}
    cy()
    assert preset.get(workspace).changed == {"cutoff_hz": 30, "resamples": 500, "seed": 4}
    assert len(audit.listing(workspace, search="preset from 25 to 30")) == 1
    assert audit.listing(workspace, search="preset limit peak force to 7")


def test_pain_profile_and_note_keep_what_another_coach_saved(workspace, visit):
    mia, note = visit.athlete.id, notes.save(workspace, visit.athlete.id, "2025-03-01", "Sore")
    for form, item, first, second in (
        ("visit", "", {"pain 2025-03-01": 0}, {"comment": "Well done"}),
        ("profile", "", {"group_name": "Road"}, {"birth_year": 2001}),
        ("note", note.id, {"seen": "shared"}, {"text": "Less sore"}),
    ):
        ana, ben, cy = (athlete_form(workspace, mia, form, item) for _ in range(3))
        ana(**first)
        ben(**second)
        with pytest.raises(InvalidValueError, match="someone else"):
            cy(**dict.fromkeys(second, "1999"))
    assert (recovery.pain(workspace, mia), recovery.goal(workspace, mia).comment) == (
        {date(2025, 3, 1): 0},
        "Well done",
    )
    assert (athletes.get(workspace, mia).group_name, athletes.get(workspace, mia).birth_year) == ("Road", 2001)
    assert notes.listing(workspace, mia) == [replace(note, text="Less sore", shared=True)]


def test_an_injury_needs_a_side_and_a_past_date_and_a_refusal_saves_nothing(workspace, visit):
    mia, soon = visit.athlete.id, str(datetime.now(UTC).date() + timedelta(days=2))
    for typed, cause in (
        ({"injured": "2025-02-01"}, "no side"),
        ({"side": "left", "injured": soon}, "future"),
        ({"side": "left", "injured": "2025-02-01", "target peak_force": 5}, "Target"),
    ):
        with pytest.raises(InvalidValueError, match=cause):
            athlete_form(workspace, mia, "injury")(**typed)
        assert notes.marks(workspace, mia)[0] is None
    athlete_form(workspace, mia, "injury")(side="left", injured="2025-02-01")
    assert notes.marks(workspace, mia)[0] == Injury("left", date(2025, 2, 1))
    athlete_form(workspace, mia, "injury")(side="none")
    assert notes.marks(workspace, mia)[0] is None


def test_a_target_holds_for_its_own_measure(workspace, visit):
    recovery.change_goal(workspace, visit.athlete.id, target_pct=90)
    known = history.complete(workspace, visit.athlete.id)

    def aims():
        cards = (card(workspace, known, {"measure": key}) for key in ("peak_force", "contact_time"))
        return [bool(each.sections[0].key_figures[0].detail) for each in cards]

    assert aims() == [True, False]
    athlete_form(workspace, visit.athlete.id, "injury", measure="contact_time")(**{"target contact_time": 99})
    athlete_form(workspace, visit.athlete.id, "injury", measure="peak_force")(**{"target peak_force": ""})
    assert aims() == [False, True]


def test_a_corrected_date_takes_its_pain_along_and_survives_an_open_form(workspace, visit):
    recovery.set_pain(workspace, visit.athlete.id, {"2025-03-01": 4})
    ana, ben = recording_form(workspace, visit), recording_form(workspace, visit)
    ana(start="2025-03-03T10:00")
    ben(shoe="Firm")
    saved = recordings.get(workspace, visit.id)
    assert (saved.start.day, saved.conditions.shoe) == (3, "Firm")
    assert recovery.pain(workspace, visit.athlete.id) == {date(2025, 3, 3): 4}
    with pytest.raises(InvalidValueError, match="saved meanwhile"):
        save_form(workspace, visit.id, {"athlete": "Noor"})


def test_a_viewer_keeps_a_deleted_athlete_and_what_another_admin_ticked(store):
    admin = add_user(store, "Ana")
    gone, kept, one, other = (athletes.add(admin, name).id for name in "ABCD")
    viewer = add_viewer(admin, "Parent", [gone, kept]).access.user_id
    trash.delete_athlete(admin, gone)
    pages = [Form(admin, people.open_dialog, [1], action="change", item=viewer) for _ in range(2)]
    for page, ticked in zip(pages, ([one], [kept, other]), strict=True):
        held = *page.fields("people-field", athletes=ticked), page.opened("people")
        page.call(people.change_people, [1], *held, action="change", item=viewer)
    trash.restore(admin, gone)
    assert users.get(admin, viewer).athlete_ids == {gone, one, other}


def test_the_people_dialogs_open_without_the_controls_that_do_not_apply(store):
    admin = add_user(store, "Ana")
    coach, viewer = add_user(store, "Ben", Role.COACH), add_viewer(admin, "Cy")
    for user, hidden in ((coach, [True, True]), (viewer, [False, True])):
        page = Form(admin, people.open_dialog, [1], action="change", item=user.access.user_id)
        assert [page.components[f"people-{part}"]["hidden"] for part in ("limit", "named")] == hidden
