"""The team's preset: the settings and flag thresholds that every trend is made with."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from gaitcore.analyses import Analysis
from gaitcore.analyses.symmetry import ANALYSIS, REFERENCES, THRESHOLDS, SymmetrySettings
from gaitcore.errors import InvalidValueError
from gaitcore.overground import TrialSettings
from gaitcore.settings import Setting, Settings
from gaitcore.speeds import UNITS
from gaitcore.symmetry.metrics import Metric, Reference
from gaitcore.trends.summary import Session
from gaitcore.words import listed
from gaitcore.workspace import audit, edits
from gaitcore.workspace.scope import Workspace

_KIND, _SPEED_UNIT = "preset", "speed_unit"
_FOLLOWING = ("symmetry", "walking", "trials")
_NOT_FOR_A_TEAM = ("index", "gait", "start_s", "end_s")


@dataclass(frozen=True)
class Preset:
    """`thresholds` holds only what the team has changed: `{reference: {measure: Robinson index}}`.

    A gait in place of a reference's key stands for each of its references.
    """

    settings: Settings
    thresholds: Mapping[str, Mapping[str, float]]

    @property
    def changed(self) -> dict[str, Any]:
        defaults = ANALYSIS.settings().to_dict()
        return {name: value for name, value in self.settings.to_dict().items() if value != defaults[name]}

    @property
    def for_trials(self) -> TrialSettings:
        return TrialSettings.parse(self._changed_for_trials)

    @property
    def _changed_for_trials(self) -> dict[str, Any]:
        """Pooling takes each gait's own contact threshold, since a day's trials can be of either."""
        shared = {each.name for each in TrialSettings.declarations()} - {"threshold_n"}
        return {name: value for name, value in self.changed.items() if name in shared}

    def trials_url(self, recording_id: str) -> str:
        return f"/trials?{urlencode({'recording': recording_id, **self._changed_for_trials})}"

    def session_url(self, session: Session) -> str:
        return (self.trials_url if session.summary.trials else self.symmetry_url)(session.id)

    def symmetry_url(self, recording_id: str) -> str:
        """Where the recording shows the numbers that its trend has."""
        return f"/{ANALYSIS.name}?{urlencode({'recording': recording_id, **self.changed})}"


def declarations() -> list[Setting]:
    """A gait and a time range belong to one recording, and trends are always in the Robinson index."""
    return [each for each in ANALYSIS.settings.declarations() if each.name not in _NOT_FOR_A_TEAM]


def get(workspace: Workspace) -> Preset:
    stored = edits.applying_to(workspace, [_KIND, THRESHOLDS])
    return Preset(ANALYSIS.settings.parse(stored.get(_KIND, {})), stored.get(THRESHOLDS, {}))


def speed_unit(workspace: Workspace) -> str:
    return str(edits.applying_to(workspace, [_SPEED_UNIT]).get(_SPEED_UNIT, "m/s"))


def set_speed_unit(workspace: Workspace, unit: str) -> None:
    if not isinstance(unit, str) or unit not in UNITS:
        raise InvalidValueError(f"The unit of speed is {unit!r}, but must be one of {', '.join(UNITS)}.")
    edits.put(workspace, _SPEED_UNIT, None if unit == "m/s" else unit)


def defaults(workspace: Workspace, analysis: Analysis) -> Settings:
    """The settings that this team starts from. An analysis that the preset does not reach keeps its own."""
    if analysis.name not in _FOLLOWING:
        return analysis.settings()
    chosen = get(workspace)
    if analysis.name == "walking":
        return SymmetrySettings.parse(chosen.settings.to_dict()).walking
    return chosen.for_trials if analysis.name == "trials" else chosen.settings


def settings_for(workspace: Workspace, analysis: Analysis, given: Mapping[str, Any]) -> Settings:
    """Settings from a query, a form or JSON. What is not given, or is blank, follows the preset."""
    stated = {name: value for name, value in given.items() if value not in (None, "")}
    return analysis.settings.parse(defaults(workspace, analysis).to_dict() | stated)


def departure(workspace: Workspace, analysis: Analysis, settings: Settings) -> str | None:
    """A sentence for a view whose numbers can differ from the trends', because its settings do."""
    if analysis.name not in _FOLLOWING:
        return None
    own, team = settings.to_dict(), defaults(workspace, analysis).to_dict()
    differing = [
        f"{each.label.lower()} {_shown(each, own[each.name])} (preset: {_shown(each, team[each.name])})"
        for each in analysis.settings.declarations()
        if each.name not in (*_NOT_FOR_A_TEAM, "check") and own[each.name] != team[each.name]
    ]
    return f"Not the team's preset: {listed(differing)}." if differing else None


def _shown(each: Setting, value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "automatic", True: "on", False: "off"}[value]
    return each.choices[value] if each.choices else f"{value:g} {each.unit}".strip()


def _in_words(chosen: Preset) -> dict[str, str]:
    """Each setting and limit by its label."""
    words = {each.label.lower(): _shown(each, getattr(chosen.settings, each.name)) for each in declarations()}
    for reference in REFERENCES.values():
        own = reference.own_limits(chosen.thresholds)
        for metric in reference.metrics:
            limit = own.get(metric.key, metric.threshold_pct)
            words[limit_label(reference, metric)] = f"{limit:g} %" if limit else "none"
    return words


def limit_label(reference: Reference, metric: Metric) -> str:
    return f"limit for {metric.label.lower()} ({reference.label.lower()})"


def save(workspace: Workspace, settings: Mapping[str, Any], thresholds: Mapping[str, Mapping[str, Any]]) -> None:
    """Replace the preset. A blank, or a value equal to its default, follows the default. Each change is logged."""
    chosen = ANALYSIS.settings.parse({each.name: settings.get(each.name) for each in declarations()})
    limits = {gait: own for gait, given in thresholds.items() if (own := _checked(gait, given))}
    with workspace.transaction():
        before, made = _in_words(get(workspace)), Preset(chosen, limits)
        edits.put(workspace, _KIND, made.changed or None)
        edits.put(workspace, THRESHOLDS, limits or None)
        for label, value in _in_words(made).items():
            if value != before[label]:
                audit.record(workspace, f"Changed the preset's {label} from {before[label]} to {value}")


def _checked(gait: str, given: Mapping[str, Any]) -> dict[str, float]:
    metrics = {
        metric.key: metric for each in REFERENCES.values() if gait in (each.key, each.gait) for metric in each.metrics
    }
    limits = {}
    for key, value in given.items():
        if key not in metrics:
            raise InvalidValueError(f'There is no measure "{key}" of {gait}.')
        if value in (None, ""):
            continue
        try:
            limit = float(value)
        except (TypeError, ValueError, OverflowError):
            limit = math.nan
        if not 0 < limit < 200:
            label = metrics[key].label.lower()
            raise InvalidValueError(f"The threshold for {label} is {value!r}, but must lie between 0 and 200 %.")
        if gait not in REFERENCES or limit != metrics[key].threshold_pct:
            limits[key] = limit
    return limits
