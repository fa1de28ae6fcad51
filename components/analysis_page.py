"""The frame of a page that analyses one recording: picker, settings, URL, headline, tabs and error states."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate

from components.analysis_view import NotReadyError, View
from components.callbacks import browser_callback, callback, clicked
from components.cards import card, headline, key_figures
from components.feedback import empty_state, help_mark, warning_list
from components.jobs import job_progress
from components.page import Component, Page, link_button, page_header
from components.recording_picker import recording_picker
from components.report_dialog import ReportDialog
from components.settings_panel import Display, settings_panel, view_control_id
from components.share_dialog import ShareDialog
from components.tabs import tabs
from gaitcore.analyses import Analysis
from gaitcore.errors import GaitcoreError
from gaitcore.report import Report, ReportOptions
from gaitcore.workspace import Role
from gaitcore.workspace.analysing import trials
from gaitcore.workspace.analysing.choosing import RecordingChoice, choose_recording
from gaitcore.workspace.jobs import Job
from gaitcore.workspace.recordings import StoredRecording
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.team import preset
from server.context import current_workspace

__all__ = ["AnalysisPage", "Tab", "View"]

Laid = Callable[[StoredRecording, Mapping[str, Any]], Sequence[Component]]
Drawn = Callable[[View], Sequence[Component]]


@dataclass(frozen=True)
class Tab:
    """`body` is laid out once: controls, and places that `draws` fills. Under it come what `drawn` gives, and the
    plots and tables that the analysis declares under the keys in `shows`; these are made anew for each view.

    `covers` are the keys that `body` or `drawn` stand for. What no tab shows or covers is in Details.
    """

    label: str
    shows: Sequence[str] = ()
    body: Laid | None = None
    drawn: Drawn | None = None
    covers: Sequence[str] = ()

    @property
    def key(self) -> str:
        return self.label.lower().replace(" ", "-")


class AnalysisPage:
    """`top` adds to the headline; `panel` adds controls above the settings; `elsewhere` names settings whose
    `view_control` the page places itself; `applies` is as in `settings_panel`.
    The page of an analysis that pools has a control named `trials`.
    """

    def __init__(
        self,
        analysis: Analysis,
        own_tabs: Sequence[Tab],
        *,
        needs_recording: str,
        display: type[Display] = Display,
        top: Drawn | None = None,
        panel: Laid | None = None,
        elsewhere: Sequence[str] = (),
        applies: Callable[[StoredRecording], Mapping[str, str]] = lambda stored: {},
    ) -> None:
        self.analysis, self.name = analysis, analysis.name
        self._tabs = {tab.key: tab for tab in (*own_tabs, Tab("Details", drawn=self._details))}
        self._display, self._top, self._panel = display, top, panel
        self._needs_recording, self._elsewhere, self._applies = needs_recording, elsewhere, applies
        self._parts: dict[str, list[Any]] = {}
        self._places: dict[str, str] = {}
        shown = State(self.id("view"), "data")
        self._actions = ReportDialog(self.name, self._report, shown), ShareDialog(self.name, self._share, shown)
        self._register()

    def id(self, part: str) -> str:
        return f"{self.name}-{part}"

    def page(self, icon: str, order: int, title: str | None = None) -> Page:
        return Page(
            f"/{self.name}", title or self.analysis.title, self.layout, icon=icon, order=order, follows_recording=True
        )

    def view(self, values: Mapping[str, Any]) -> View:
        workspace = current_workspace()
        settings, display = preset.settings_for(workspace, self.analysis, values), self._display.parse(values)
        return View(workspace, self.analysis, values["recording"], settings, display, values.get("trials"))

    def _report(self, options: ReportOptions, values: Mapping[str, Any]) -> tuple[Report, str]:
        view = self.view(values)
        return view.report(options), view.recording_id

    def _share(self, options: ReportOptions, days: int, values: Mapping[str, Any]) -> shares.NewShare:
        view = self.view(values)
        shared = [stored.id for stored in view.listed]
        return shares.create(view.workspace, view.report(options), options, days, recording_ids=shared)

    def set_setting(self, name: str, value: Any) -> None:
        """Move a control, from within a callback."""
        set_props(view_control_id(self.name, name), {"value": "" if value is None else value})

    def draws(self, *dependencies: Any, **options: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
        """A callback that runs when its outputs' tab is opened, and while it is open when the view or an edit changes.

        It gets a `View`, then its own inputs. When the analysis fails its outputs stay as they are, since the frame
        hides them and says why.
        """
        outputs = [each for each in dependencies if isinstance(each, Output)]

        def register(draw: Callable[..., Any]) -> Callable[..., Any]:
            others = dependencies[len(outputs) :]
            turn = self.id(f"turn-{len(self._parts)}")
            self._parts[turn] = [output.component_id for output in outputs]

            @callback(*outputs, Input(turn, "data"), *others, needs=Role.VIEWER, prevent_initial_call=True, **options)
            def drawn(given: Mapping[str, Any] | None, *more: Any) -> Any:
                if not given:
                    raise PreventUpdate
                try:
                    view = self.view(given)
                    _ = view.result
                except GaitcoreError as error:
                    raise PreventUpdate from error
                return draw(view, *more)

            return draw

        return register

    def acts(self, *dependencies: Any, needs: Role = Role.COACH) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
        """A callback for a button. It gets a `View`, then its own inputs. Call `redraw` after an edit."""

        def register(act: Callable[..., Any]) -> Callable[..., Any]:
            @callback(*dependencies, State(self.id("view"), "data"), needs=needs, prevent_initial_call=True)
            def acted(*given: Any) -> Any:
                return act(self.view(given[-1]), *given[:-1])

            return act

        return register

    def remembers(self, name: str, place: Input) -> None:
        """Keep a value that does not change the result in the URL, for `body` to read from its query."""
        self._places[str(place)] = name
        browser_callback("keepPlace", place, State(self.id("page"), "data"), prevent_initial_call=True)

    def redraw(self) -> None:
        set_props(self.id("revision"), {"data": time.time()})

    def layout(self, **query: Any) -> Component:
        """It comes with its answer and its open tab, so that showing them takes no further request."""
        workspace = current_workspace()
        choice = choose_recording(workspace, self.analysis, query.get("recording"), query.get("athlete"))
        if (stored := choice.chosen) is None:
            return self._nothing_to_show(choice)
        if choice.note:
            query = {name: x for name, x in query.items() if name not in ("start_s", "end_s", "moment_s", "zoom")}
        team = preset.defaults(workspace, self.analysis)
        declared = [replace(each, default=getattr(team, each.name)) for each in team.declarations()]
        declared = [*self._display.declarations(), *declared]
        defaults = {each.name: each.default for each in declared}
        if self.analysis.pools:
            defaults["trials"] = [each.id for each in trials.session_of(workspace, stored)]

        in_panel = [each for each in declared if each.name not in self._elsewhere]
        extras = self._panel(stored, query) if self._panel else ()
        slow = self.analysis.is_long(stored.profile, team)
        applies = {name: to for name, to in self._applies(stored).items() if to == "nothing" or not query.get(name)}
        panel = settings_panel(self.name, in_panel, query, self.id("reset"), extras, slow, applies)
        bodies = {key: html.Div(tab.body(stored, query) if tab.body else []) for key, tab in self._tabs.items()}
        values = {"recording": stored.id, **_changed(html.Div([panel, *bodies.values()]), defaults)}
        opened = query["tab"] if query.get("tab") in self._tabs else next(iter(self._tabs))
        top, state, *drawn = self._show(values, opened)
        panels = {
            key: (tab.label, [*bodies[key].children, html.Div(own, id=self.id(f"tab-{key}"), className="blocks")])
            for (key, tab), own in zip(self._tabs.items(), drawn, strict=True)
        }
        ids = {key: list(body) for key, body in bodies.items()}
        described = {
            "recording": stored.id,
            "parts": {
                turn: [key for key in ids if any(each in ids[key] for each in outputs)]
                for turn, outputs in self._parts.items()
            },
            "places": self._places,
            "defaults": defaults,
            "ranges": {each.name: [each.low, each.high, each.range_text] for each in declared},
        }
        stores = [dcc.Store(self.id("page"), data=described), dcc.Store(self.id("view"), data=values)]
        stores += map(dcc.Store, (self.id("revision"), self.id("begun"), *self._parts))
        columns = [
            html.Div(top, id=self.id("top"), className="analysis-top stack", **{"aria-live": "polite"}),
            panel,
            html.Div(tabs(self.id("tabs"), panels, opened), id=self.id("body"), className=state),
        ]
        actions = [action.layout() for action in self._actions]
        header = page_header(self.analysis.title, recording_picker(self.analysis, choice), *actions)
        notes = [warning_list([choice.note])] if choice.note else []
        return html.Div([header, *notes, html.Div(columns, className="analysis"), *stores], className="analysis-page")

    def _nothing_to_show(self, choice: RecordingChoice) -> Component:
        unsuitable_reason = [
            f"“{each.name}” {self.analysis.unsuitable_reason(each.profile)}." for each in choice.offered[:4]
        ]
        explanation = [
            html.P(line) for line in (*([choice.note] if choice.note else unsuitable_reason), self._needs_recording)
        ]
        links = [link_button("Upload a recording", "/upload")] if current_workspace().allows(Role.COACH) else []
        links += [link_button("Their page", f"/athletes/{choice.athlete_id}", "default")] if choice.athlete_id else []
        others = any(not self.analysis.unsuitable_reason(each.profile) for each in choice.offered)
        header = page_header(self.analysis.title, *([recording_picker(self.analysis, choice)] if others else []))
        return html.Div([header, empty_state("No recording to analyse yet", explanation, *links)], className="stack")

    def _register(self) -> None:
        values, ticks = ({**view_control_id(self.name, "", holder), "name": ALL} for holder in ("value", "checked"))
        described, opened = State(self.id("page"), "data"), Input(self.id("tabs"), "value")
        browser_callback(
            "composeView",
            Output(self.id("view"), "data"),
            Input(values, "value"),
            Input(ticks, "checked"),
            described,
            State(self.id("view"), "data"),
            prevent_initial_call=True,
        )
        reset = Input(self.id("reset"), "n_clicks"), State(values, "id"), State(ticks, "id"), described
        browser_callback("resetView", *reset, prevent_initial_call=True)
        changes = Input(self.id("view"), "data"), opened, Input(self.id("revision"), "data")
        outputs = [Output(self.id("top"), "children"), Output(self.id("body"), "className")]
        outputs += [Output(self.id(f"tab-{key}"), "children") for key in self._tabs]
        callback(*outputs, *changes, needs=Role.VIEWER, prevent_initial_call=True)(self._show_again)
        begun = self.id("begun"), "data"
        browser_callback("drawParts", Output(*begun), *changes, described, State(*begun))
        self.remembers("tab", opened)
        self.acts(Input({"type": self.id("again"), "job": ALL}, "n_clicks"), needs=Role.VIEWER)(self._start_again)

    def _show_again(self, values: Mapping[str, Any], opened: str, _revision: Any) -> list[Any]:
        only_tab = list(ctx.triggered_prop_ids.values()) == [self.id("tabs")]
        top, state, *drawn = self._show(values, opened, passing=not only_tab)
        if self.id("tabs") not in ctx.triggered_prop_ids.values():
            drawn = [own if key == opened else no_update for key, own in zip(self._tabs, drawn, strict=True)]
        return [no_update if only_tab else top, state, *drawn]

    def _show(self, values: Mapping[str, Any], opened: str, passing: bool = False) -> list[Any]:
        """The top, the class of the body, and what is drawn in each tab. A failure hides results, never controls."""
        try:
            view = replace(self.view(values), passing=passing)
            drawn = [self._drawn(view, tab) if key == opened else None for key, tab in self._tabs.items()]
            return [self._answer(view), f"analysis-body card {getattr(view.result, 'gait', '')}".strip(), *drawn]
        except NotReadyError:
            top = self._job_state(view.job())
        except GaitcoreError as error:
            top = headline(str(error), "unsure", "This cannot be analysed")
        return [top, "analysis-body card no-result", *[None] * len(self._tabs)]

    def _answer(self, view: View) -> list[Component]:
        result = view.result
        notes = [html.P(" ".join(each for each in result.notes if each not in result.background), className="muted")]
        notes += [help_mark(*result.background, about="this result")] if any(result.background) else []
        said = [html.Div(notes, className="notes-line")] if any(result.notes) else []
        if part := _part_shown(view.settings.to_dict()):
            whole = f"/{self.name}?{view.query(recording=view.recording_id, start_s=None, end_s=None)}"
            link = dmc.Anchor("Show all", href=whole, inherit=True, underline="always")
            said.append(html.P([part, link], className="muted"))
        answer = headline(result.headline, *result.badge, *said, *(self._top(view) if self._top else ()))
        departure = preset.departure(view.workspace, self.analysis, view.settings)
        # A headline that cannot tell has quoted its cause already, which leaves the advice.
        unsaid = (each.advice if each.finding[1:] in result.headline else each.sentence for each in result.notices)
        warnings = list(dict.fromkeys(filter(None, (departure, *unsaid))))
        return [answer, key_figures(result.key_figures(view.display.units)), warning_list(warnings)]

    def _drawn(self, view: View, tab: Tab) -> list[Component]:
        blocks = [*(tab.drawn(view) if tab.drawn else ()), *map(view.block, tab.shows)]
        return [block for block in blocks if block is not None]

    def _details(self, view: View) -> list[Component]:
        placed = [key for tab in self._tabs.values() for key in (*tab.shows, *tab.covers)]
        rest = [key for key in view.plots | view.tables if key not in placed]
        method = html.P(view.result.methods_text, id=self.id("methods"), className="muted")
        save = view.download("Repeat by script", "repeat.zip")
        return [*map(view.block, rest), card("Method", method, actions=[save])]

    def _job_state(self, job: Job) -> Component:
        if not job.finished:
            return job_progress(job, self.id("revision"))
        again = dmc.Button("Analyse again", id={"type": self.id("again"), "job": job.id}, variant="default", mt="sm")
        if job.error:
            return headline(job.error, "unsure", "This cannot be analysed", again)
        return headline("The analysis was cancelled.", "plain", "", again)

    def _start_again(self, view: View, _clicks: list[int | None]) -> None:
        clicked()
        view.job(again=True)
        self.redraw()


def _part_shown(settings: Mapping[str, Any]) -> str:
    """The fields of a time range may be in a tab that is closed."""
    start_s, end_s = settings.get("start_s"), settings.get("end_s")
    end = "the end" if end_s is None else f"{end_s:g} s"
    return f"Only from {start_s or 0:g} s to {end}. " if start_s or end_s else ""


def _changed(laid: Component, defaults: Mapping[str, Any]) -> dict[str, Any]:
    """The view's controls that differ from their defaults, as `composeView` will find them in the browser."""
    controls = [each for each in laid if isinstance(each, dict) and each["type"].startswith("view-")]
    values = {each["name"]: getattr(laid[each], each["type"].removeprefix("view-"), None) for each in controls}
    return {name: value for name, value in values.items() if value not in (None, "", defaults[name])}
