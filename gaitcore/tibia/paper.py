"""Charry and colleagues' analysis, repeated over any athletes and speeds that have measured force."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitcore.errors import InvalidValueError, UnsuitableRecordingError
from gaitcore.recording import Floats
from gaitcore.tibia.calibration import event_fits, rms
from gaitcore.tibia.models import EVENT_NAMES, charry_peak_n, log_term
from gaitcore.tibia.result import PeakForceResult
from gaitcore.tibia.strides import FEWEST_STRIDES

FORMS: dict[str, tuple[str, Callable[[Floats, Floats], list[Floats]]]] = {
    "linear": ("Linear", lambda g, kg: [g, np.ones(len(g))]),
    "log": ("Logarithmic", lambda g, kg: [log_term(g), np.ones(len(g))]),
    "log_mass": ("Logarithmic, with mass", lambda g, kg: [kg * log_term(g), log_term(g), kg, np.ones(len(g))]),
    "mass": ("Body mass alone", lambda g, kg: [kg]),
}
"""Each fit's name, and the terms that force is linear in. The first three are the paper's."""
PUBLISHED = "charry"
_FEWEST_OTHERS = 3
"""With fewer, a line through their masses says nothing of a new athlete's."""


@dataclass(frozen=True, eq=False)
class CharryFits:
    """The paper's fits for one event, over several athletes.

    Attributes
    ----------
    event : str
        The event that `coefficients` and `errors` are of.
    strides : DataFrame
        A row for each stride with measured force, and a column such as `log_n` for each fit's estimate.
    events : DataFrame
        A row for each athlete and event, with that athlete's own linear and logarithmic fit: the paper's table II.
    coefficients : dict
        Of each fit to all athletes. Those of `log_mass` stand where the paper has 4.66, -76.6, 24.98 and -566.83.
    errors : DataFrame
        A row a fit: `rmse_n` on the strides that it was fitted to, as the paper gives it, and `left_out_rmse_n` with
        each athlete left out of the fit in turn, which needs four athletes.
    """

    event: str
    strides: pd.DataFrame
    events: pd.DataFrame
    coefficients: dict[str, tuple[float, ...]]
    errors: pd.DataFrame

    def errors_by(self, *columns: str) -> pd.DataFrame:
        """The RMSE of each fit in newtons, for each value of these columns of `strides`."""
        squares = {key: (self.strides[f"{key}_n"] - self.strides["measured_n"]) ** 2 for key in self.errors["fit"]}
        return pd.DataFrame(squares).groupby([self.strides[name] for name in columns], dropna=False).mean() ** 0.5


def fit_charry(trials: Sequence[tuple[str, float | None, PeakForceResult]], event: str = "mp") -> CharryFits:
    """Fit peak force to an event of the shin's acceleration, as Charry and colleagues 2013 do.

    As in the paper, walking and running are fitted together. The paper fits each athlete and then a line through
    their slopes and offsets against mass. Here that model is fitted to all strides at once, since an athlete who ran
    at one speed has no slope to speak of.

    Parameters
    ----------
    trials : sequence of (str, float or None, PeakForceResult)
        Each trial's athlete, its speed in m/s and its result. Those without measured force are passed over.
    event : {"hs", "ipa", "mp", "p2p"}
        The event that force is fitted to.

    Returns
    -------
    CharryFits

    Examples
    --------
    >>> from gaitcore.demo.shin import synthetic_shins
    >>> from gaitcore.tibia import estimate_peak_force
    >>> fits = fit_charry([("A", 3.5, estimate_peak_force(synthetic_shins(duration_s=10).with_force))])
    >>> fits.events["event"].tolist()
    ['hs', 'ipa', 'mp', 'p2p']
    """
    if event not in EVENT_NAMES:
        raise InvalidValueError(f"The event is {event!r}, but must be one of {', '.join(EVENT_NAMES)}.")
    kept = ["side", "gait", "measured_n", *(f"{each}_g" for each in EVENT_NAMES)]
    tables = [
        own.assign(athlete=athlete, speed_m_s=speed_m_s or np.nan, mass_kg=result.mass_kg)
        for athlete, speed_m_s, result in trials
        if len(own := result.in_range[kept].dropna(subset="measured_n")) >= FEWEST_STRIDES and result.mass_kg
    ]
    if not tables:
        raise UnsuitableRecordingError("No recording has both a shin sensor and measured force.")
    strides = pd.concat(tables, ignore_index=True)
    size_g, mass_kg, measured_n = (strides[name].to_numpy() for name in (f"{event}_g", "mass_kg", "measured_n"))
    athlete, names = pd.factorize(strides["athlete"])

    coefficients, errors = {}, []
    for key, (label, terms_of) in FORMS.items():
        terms, left_out_n = np.column_stack(terms_of(size_g, mass_kg)), np.full(len(strides), np.nan)
        coefficients[key] = tuple(np.linalg.lstsq(terms, measured_n)[0].tolist())
        strides[f"{key}_n"] = fitted_n = terms @ coefficients[key]
        for own in (athlete == each for each in range(len(names)) if len(names) > _FEWEST_OTHERS):
            left_out_n[own] = terms[own] @ np.linalg.lstsq(terms[~own], measured_n[~own])[0]
        errors.append((key, label, rms(fitted_n - measured_n), rms(left_out_n - measured_n)))
    if event == "mp":
        strides[f"{PUBLISHED}_n"] = published_n = charry_peak_n(size_g, mass_kg)
        errors.append((PUBLISHED, "Charry, as published", np.nan, rms(published_n - measured_n)))
    by_athlete = strides.groupby("athlete")
    events = pd.concat(
        [event_fits(own).assign(athlete=name, mass_kg=own["mass_kg"].mean()) for name, own in by_athlete],
        ignore_index=True,
    )
    table = pd.DataFrame(errors, columns=["fit", "label", "rmse_n", "left_out_rmse_n"])
    return CharryFits(event, strides, events, coefficients, table)
