"""A comparison between the legs as rows of text."""

import math

from gaitcore.figures.parts import in_unit
from gaitcore.figures.profile import profile_table
from gaitcore.results import Table
from gaitcore.speeds import speed_number, speed_unit
from gaitcore.symmetry.compare import Asymmetry
from gaitcore.symmetry.indices import INDICES
from gaitcore.symmetry.result import GaitResult
from gaitcore.symmetry.stages import Stage
from gaitcore.words import number


def status(found: Asymmetry) -> str:
    if found.flagged:
        return "Unusual"
    if found.unsure:
        return "Withheld" if found.withheld else "Too few steps"
    if not found.clear:
        return "No clear difference"
    return "Legs differ" if found.metric.threshold_pct is None else "Usual"


def _over_time(found: Asymmetry, index_name: str, legs: tuple[str, str]) -> str:
    if not found.drifting:
        return ""
    drift, index = found.drift_per_min(index_name)[0], INDICES[index_name]
    size = f"{abs(drift):.1f} points" if index.unit else f"{abs(drift):.3f}"
    return f"; moves {size} a minute towards {legs[drift > 0]}"


def symmetry_tables(result: GaitResult, units: str = "n") -> list[Table]:
    profile = [profile_table(result.gait, result.profile)] if result.profile.measures else []
    return [*([stage_table(result)] if len(result.stages) > 1 else []), measure_table(result, units), *profile]


def _speed_cell(stage: Stage) -> str:
    if stage.speed_m_s:
        return speed_number(stage.speed_m_s)
    return f"≈{speed_number(stage.belt_m_s, estimated=True)}" if stage.belt_m_s else "–"


def stage_table(result: GaitResult) -> Table:
    """Where stages do not share their legs' names, a sign would mislead, so only sizes are given."""
    name, signed = result.settings.index, result.stages_share_legs
    index = INDICES[name]
    measures = [in_unit(found.metric.label, index.unit) for found in result.comparison.primary]
    rows = [
        [
            str(stage.number),
            f"{stage.start_s:.0f} to {stage.end_s:.0f}",
            _speed_cell(stage),
            number(stage.cadence_spm or math.nan, 0, signed=False),
            *(
                index.text(found.index(name)[0]) if signed else index.text(found.size(name)[0]).lstrip("+")
                for found in stage.comparison.primary
            ),
            stage.verdict.level.capitalize(),
        ]
        for stage in result.stages
    ]
    headings = ["Stage", "Time (s)", f"Speed ({speed_unit()})", "Cadence (steps/min)", *measures, "Verdict"]
    return Table("Stages", headings, rows, range(1, len(headings) - 1), key="stages")


def measure_table(result: GaitResult, units: str = "n") -> Table:
    comparison, index_name, weight_n = result.comparison, result.settings.index, result.weight_n(units)
    index = INDICES[index_name]
    legs = [leg.capitalize() for leg in comparison.legs]
    headings = ["Measure", *legs, in_unit("Index", index.unit), "95 % CI", "Reference range", "Reading"]
    rows = []
    for found in comparison.metrics.values():
        factor, unit, decimals = found.metric.shown(weight_n)
        interval, usual = found.index(index_name), found.usual_range(index_name)
        rows.append(
            [
                in_unit(found.metric.label, unit),
                *(f"{mean * factor:.{decimals}f}" if mean == mean else "–" for mean in found.means),
                index.text(interval[0]),
                index.span(interval),
                "–" if not usual else f"±{usual[1]:.1f}" if index.unit else f"{usual[0]:.2f} to {usual[1]:.2f}",
                status(found) + _over_time(found, index_name, comparison.legs),
            ]
        )
    return Table("All measures", headings, rows, range(1, len(headings) - 1), key="measures")
