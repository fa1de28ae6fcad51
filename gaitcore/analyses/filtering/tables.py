"""A comparison of filters, and the modes, as rows of text."""

from gaitcore.analyses._base import TableOptions
from gaitcore.filtering.result import Effect, FilteringResult
from gaitcore.filtering.wording import amount
from gaitcore.results import Table
from gaitcore.words import number


def _measures(result: FilteringResult, units: str) -> dict[str, tuple[str, float, int]]:
    """The heading, factor and decimals of each measure that the signal has."""
    scale, unit = result.scale(units)
    in_weights = unit == "BW"
    first, second = ("Impact peak", "Active peak") if result.is_running else ("First peak", "Second peak")
    known = {
        "impact_peak_n": (f"{first} ({unit})", scale, 2 * in_weights),
        "peak_n": (f"{second} ({unit})", scale, 2 * in_weights),
        "loading_rate_n_s": (f"Loading rate ({'BW' if in_weights else 'kN'}/s)", scale if in_weights else 0.001, 1),
        "contact_time_s": ("Contact time (ms)", 1000.0, 1),
        "required_friction": ("Peak friction", 1.0, 2),
    }
    return {key: known[key] for key in result.raw.effects}


def _cell(effect: Effect, factor: float, decimals: int) -> str:
    if effect.mean is None or effect.change_pct is None:
        return "Lost"
    return f"{effect.mean * factor:.{decimals}f}\n{number(effect.change_pct)} %"


def effect_table(result: FilteringResult, units: str = "n") -> Table:
    """A row each for the unfiltered signal and the filters. The first and last columns are words."""
    (scale, unit), measures = result.scale(units), _measures(result, units)
    removed = f"Removed ({f'{unit} ' if unit else ''}RMS)"
    means = [
        f"{(result.raw.effects[key].mean or 0) * factor:.{digits}f}" for key, (_, factor, digits) in measures.items()
    ]
    rows = [["Unfiltered", *means, "–", "–"]]
    for each in result.filters:
        cells = [_cell(each.effects[key], factor, digits) for key, (_, factor, digits) in measures.items()]
        rows.append([each.name, *cells, amount(each.removed_rms * scale), each.reading])
    headings = ["Filter", *(heading for heading, *_ in measures.values()), removed, "Reading"]
    return Table("What each filter does", headings, rows, range(1, len(headings) - 1), key="effects")


def mode_table(result: FilteringResult) -> Table:
    """The paper's table, with a row a mode."""
    rows = [
        [str(mode), f"{crossings:,}", f"{extrema:,}", amount(frequency_hz), f"{power_pct:.3f}"]
        for mode, crossings, extrema, frequency_hz, power_pct in result.mode_table.itertuples(index=False)
    ]
    return Table(
        "IMFs", ["IMF", "Zero crossings", "Extrema", "Mean freq. (Hz)", "Power (%)"], rows, range(1, 5), key="modes"
    )


def result_tables(result: FilteringResult, table_options: TableOptions) -> list[Table]:
    return [effect_table(result, table_options.units), mode_table(result)]
