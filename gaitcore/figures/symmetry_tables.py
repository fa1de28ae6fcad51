"""A comparison between the legs as rows of text."""

from gaitcore.symmetry.compare import Asymmetry, Comparison
from gaitcore.symmetry.indices import INDICES


def status(found: Asymmetry) -> str:
    if found.flagged:
        return "Unusual"
    if found.unsure:
        return "Cannot tell"
    if not found.clear:
        return "Not clear"
    return "Clear" if found.metric.threshold_pct is None else "Clear, usual"


def measure_rows(
    comparison: Comparison, index_name: str, weight_n: float | None = None
) -> tuple[list[str], list[list[str]]]:
    """The headings, and a row a measure. All columns but the first and last hold numbers."""
    index = INDICES[index_name]
    legs = [leg.capitalize() for leg in comparison.legs]
    in_unit = f" ({index.unit})" if index.unit else ""
    headings = ["Measure", *legs, f"Index{in_unit}", "95 % interval", "Usual", "Drift a minute", "Reading"]
    rows = []
    for found in comparison.metrics.values():
        factor, unit, decimals = found.metric.shown(weight_n)
        value, low, high = found.index(index_name)
        usual = found.usual_range(index_name)
        drift, _, fastest = found.drift_per_min(index_name)
        digits = 1 if index.unit else 3
        rows.append(
            [
                found.metric.label + (f" ({unit})" if unit else ""),
                *(f"{mean * factor:.{decimals}f}" if mean == mean else "–" for mean in found.means),
                index.text(value),
                f"{index.text(low)} to {index.text(high)}" if low == low else "–",
                "–" if not usual else f"±{usual[1]:.1f}" if index.unit else f"{usual[0]:.2f} to {usual[1]:.2f}",
                f"{drift:+.{digits}f} ± {fastest - drift:.{digits}f}".replace("-", "−") if fastest == fastest else "–",
                status(found) + (", drifting" if found.drifting else ""),
            ]
        )
    return headings, rows
