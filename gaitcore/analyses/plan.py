"""Which analysis to run and how, as a page saves it to a file and a command reads it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from gaitcore.analyses import Analysis, Context, Profile, analyses, analysis_named, best_analysis
from gaitcore.analyses.saved import SavedRecording, changed
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.quality.checking import checked, naming_causes
from gaitcore.readers import ReadOptions
from gaitcore.recording import Conditions, Recording
from gaitcore.results import plain
from gaitcore.settings import given
from gaitcore.studies.measures import one_loading_rule
from gaitcore.symmetry.custom import Measure, with_measures
from gaitcore.symmetry.result import GaitResult
from gaitcore.version import __version__

_LARGEST_FILE_BYTES = 100 << 20
_OPTIONAL = ("study", "options", "conditions")
PORTABLE_EDITS = ("filter", "thresholds")
"""The stored edits that are choices of method, and so apply to other recordings too."""


@dataclass(frozen=True)
class Plan:
    """With no `analysis`, each recording gets the one that fits it, at its defaults.

    `recordings` are those that a page showed, and `study` holds the settings of a study of them. `options` and
    `conditions` are those that a batch or a study gave every file.
    """

    analysis: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    edits: Mapping[str, Any] = field(default_factory=dict)
    recordings: Sequence[SavedRecording] = ()
    study: Mapping[str, Any] | None = None
    options: Mapping[str, Any] | None = None
    conditions: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        if self.analysis is not None:
            declared = analysis_named(self.analysis).settings
            if unknown := set(self.settings) - {each.name for each in declared.declarations()}:
                raise InvalidValueError(f'The {self.analysis} analysis has no setting "{min(unknown)}".')
            object.__setattr__(self, "settings", declared.parse(self.settings).to_dict())

    @classmethod
    def load(cls, path: Path | None, analysis: str | None = None) -> Self:
        if path is None:
            return cls(analysis)
        try:
            with path.open("rb") as file:
                saved = json.loads(file.read(_LARGEST_FILE_BYTES))
            method = str(saved["analysis"]), dict(saved["settings"]), dict(saved.get("edits", {}))
            recordings = [SavedRecording.parse(each) for each in saved.get("recordings", ())]
            plan = cls(*method, recordings, *(dict(saved[x]) if x in saved else None for x in _OPTIONAL))
        except OSError as error:
            raise InvalidValueError(f"{path.name}: the settings file cannot be opened ({error.strerror}).") from error
        except (ValueError, KeyError, TypeError) as error:
            raise InvalidValueError(
                f'{path.name}: expected JSON with "analysis" and "settings", as a page saves.'
            ) from error
        if analysis not in (None, plan.analysis):
            raise InvalidValueError(f"{path.name} holds settings for {plan.analysis}, not for {analysis}.")
        return plan

    def to_json(self) -> str:
        said = {name: value for name, value in plain(self).items() if value not in (None, [])}
        return json.dumps({**said, "version": __version__}, indent=2) + "\n"

    def of(self, saved: SavedRecording | None) -> "Plan":
        """For one recording, with its own edits if it was saved."""
        method = saved if saved and saved.analysis else self
        return Plan(method.analysis, method.settings, {**self.edits, **(saved.edits if saved else {})})

    def for_every_file(self, options: ReadOptions, conditions: Conditions) -> tuple[Self, ReadOptions, Conditions]:
        """What is given here goes before what was saved. The plan then holds both, so that it can be run again."""
        read, known = {**(self.options or {}), **changed(options)}, {**(self.conditions or {}), **given(conditions)}
        plan = replace(self, options=read or None, conditions=known or None)
        return plan, ReadOptions.parse(read), Conditions.parse(known)

    def with_one_loading_rule(self, rule: str | None = None) -> Self:
        """Left to each recording, the rule would differ from runner to runner."""
        if not rule and self.analysis and "loading_rule" not in self.settings:
            return self
        rule = rule or one_loading_rule(self.settings.get("loading_rule", "auto"))
        return replace(self, settings={**self.settings, "loading_rule": rule})

    def analysis_for(self, recording: Recording) -> Analysis:
        if self.analysis is not None:
            return analysis_named(self.analysis)
        profile = Profile.of(recording := checked(recording))
        best = best_analysis(profile)
        # Filtering takes any signal, so choosing it would hide that a file is not what it was taken for.
        if best is None or best.name == "filtering":
            reason = analyses()["symmetry"].unsuitable_reason(profile)
            with naming_causes([recording]):
                raise UnsuitableRecordingError(f"No analysis fits: the recording {reason}. Name one with --analysis.")
        return best

    def run(
        self,
        given: Recording | list[Recording],
        edits: Mapping[str, Any] | None = None,
        each: Sequence[Mapping[str, Any]] = (),
        measures: Sequence[Measure] = (),
    ) -> tuple[Analysis, Any]:
        """`each` has the edits of each of several recordings. Only running and walking get the `measures`."""
        several = [given] if isinstance(given, Recording) else given
        analysis, context = self.analysis_for(several[0]), Context({**self.edits, **(edits or {})}, each=each)
        result = analysis.run(given, analysis.settings.parse(self.settings), context)
        if measures and isinstance(result, GaitResult):
            result = with_measures(result, several, measures)
        return analysis, result
