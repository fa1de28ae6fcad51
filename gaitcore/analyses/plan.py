"""Which analysis to run and how, as a page saves it to a file and a command reads it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from gaitcore.analyses import Analysis, Context, Profile, analyses, analysis_named, best_analysis
from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.quality.checking import checked
from gaitcore.recording import Recording
from gaitcore.results import plain
from gaitcore.version import __version__

_LARGEST_FILE_BYTES = 1 << 20
PORTABLE_EDITS = ("filter", "thresholds")
"""The stored edits that are choices of method, and so apply to other recordings too."""


@dataclass(frozen=True)
class Plan:
    """With no `analysis`, each recording gets the one that fits it, at its defaults."""

    analysis: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    edits: Mapping[str, Any] = field(default_factory=dict)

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
            plan = cls(str(saved["analysis"]), dict(saved["settings"]), dict(saved.get("edits", {})))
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
        return json.dumps({**plain(self), "version": __version__}, indent=2) + "\n"

    def analysis_for(self, recording: Recording) -> Analysis:
        if self.analysis is not None:
            return analysis_named(self.analysis)
        profile = Profile.of(checked(recording))
        best = best_analysis(profile)
        # Filtering takes any signal, so choosing it would hide that a file is not what it was taken for.
        if best is None or best.name == "filtering":
            lack = analyses()["symmetry"].unsuitable_reason(profile)
            raise UnsuitableRecordingError(f"No analysis fits: the recording {lack}. Name one with --analysis.")
        return best

    def run(self, given: Recording | list[Recording], edits: Mapping[str, Any] | None = None) -> tuple[Analysis, Any]:
        analysis = self.analysis_for(given if isinstance(given, Recording) else given[0])
        context = Context({**self.edits, **(edits or {})})
        return analysis, analysis.run(given, analysis.settings.parse(self.settings), context)
