"""The athlete's profile, notes and daily load."""

from dash import html

from components.cards import card, download_link, side_by_side
from components.graphs import graph
from components.page import Component
from components.tables import worded_table
from gaitcore.figures.load import athlete_load
from gaitcore.figures.trends import estimate_figure, mass_figure
from gaitcore.trends import wording
from gaitcore.words import day_text
from gaitcore.workspace import Role
from gaitcore.workspace.athletes import SEXES
from gaitcore.workspace.team import notes
from gaitcore.workspace.team.history import History
from gaitcore.workspace.team.notes import Note
from pages.athlete.ids import opener
from server.context import current_workspace


def load_cards(known: History) -> list[Component]:
    found = [
        card(plots[0].title, graph(shown=plots[0].figure), worded_table(table), explained=plots[0].caption)
        if plots
        else card(table.title, worded_table(table))
        for plots, table in athlete_load(known.sessions)
    ]
    if estimated := estimate_figure(known.sessions):
        found.append(card("Peak force from the shin", graph(shown=estimated), explained=wording.ESTIMATED))
    return found


def panels(known: History) -> dict[str, tuple[str, Component]]:
    written = [_note(each) for each in notes.listing(current_workspace(), known.athlete.id)]
    none = html.P("No notes yet. A dated note is marked on the trend.", className="muted")
    listed = html.Ul(written, className="notes") if written else none
    return {
        "notes": ("Notes", card("Notes", listed, actions=opener("Add a note", "note", "new"))),
        "profile": ("Profile", side_by_side(_profile(known), *_data(known.athlete.id))),
    }


def _profile(known: History) -> Component:
    athlete, injury = known.athlete, known.injury
    masses = [each.mass_kg for each in known.sessions if each.mass_kg]
    facts = {
        "Group": athlete.group_name,
        "Born": athlete.birth_year,
        "Sex": SEXES.get(athlete.sex or ""),
        "Height": athlete.height_m and f"{athlete.height_m:g} m",
        "Mass": masses and f"{masses[-1]:.1f} kg",
        "Injured": injury and f"{injury.side.capitalize()} side, {day_text(injury.day)}",
        "Data": athlete.synthetic and "Synthetic: generated, not measured",
    }
    listed = [part for name, value in facts.items() if value for part in (html.Dt(name), html.Dd(value))]
    plot = [graph(shown=mass)] if (mass := mass_figure(known.sessions)) else []
    return card("Profile", html.Dl(listed, className="facts"), *plot, actions=opener("Edit profile", "profile"))


def _data(athlete_id: str) -> list[Component]:
    if not current_workspace().allows(Role.COACH):
        return []
    buttons = [
        download_link("Export all their data", f"/download/athletes/{athlete_id}.zip"),
        *opener("Delete athlete", "delete", size="sm"),
        *opener("Erase for good", "erase", size="sm"),
    ]
    explained = "The export holds their profile, all notes, every summary and the files as they were uploaded."
    return [card("Their data", html.Div(buttons, className="row"), explained=explained)]


def _note(note: Note) -> Component:
    day = day_text(note.day)
    tag = html.Span("shared" if note.shared else "private", className="tag")
    dated = html.Span([day, *([tag] if current_workspace().allows(Role.COACH) else [])], className="muted")
    buttons = [
        button
        for label, form in (("Edit", "note"), ("Delete", "delete-note"))
        for button in opener(
            label, form, note.id, variant="subtle", size="compact-sm", **{"aria-label": f"{label} the note of {day}"}
        )
    ]
    heading = html.Div([dated, html.Div(buttons, className="row")], className="row spread")
    return html.Li([heading, html.P(note.text, className="lines")])
