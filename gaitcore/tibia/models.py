"""The models that turn a stride into its peak vertical force."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from gaitcore.recording import GRAVITY_M_S2, Bools, Floats
from gaitcore.steps.table import Steps
from gaitcore.tibia.fitted import Fitted, ModelFit
from gaitcore.tibia.settings import EVENTS, METHODS
from gaitcore.tibia.strides import TIMING, timing_terms, walking_terms

LOWEST_EVENT_G = -0.9
"""The paper's logarithm has no value from -1 g down, so a smaller event is read as this."""
EVENT_NAMES = {"hs": "HS", "ipa": "IPA", "mp": "MP", "p2p": "peak to peak"}

_LEEWAY = 0.25


def log_term(event_g: ArrayLike) -> Floats:
    """Equation 2 of Charry and colleagues."""
    return np.log2(np.maximum(np.asarray(event_g, dtype=float), LOWEST_EVENT_G) + 1)


def charry_peak_n(mp_g: ArrayLike, mass_kg: float | Floats) -> Floats:
    """Peak vertical force from the MP event, by equations 3 to 5 of Charry and colleagues as published."""
    return (4.66 * mass_kg - 76.6) * log_term(mp_g) + 24.98 * mass_kg - 566.83


def kiernan_peak_n(mp_g: ArrayLike, mass_kg: float) -> Floats:
    """The same form, as Kiernan and colleagues 2023 fitted it to 74 runners. Checked against their published code."""
    return (103.6 - 1.09 * mass_kg) * log_term(mp_g) + 26.65 * mass_kg - 197.6


@dataclass(frozen=True)
class Model:
    """A published `equation`, or else one that is fitted here: in body weights, and linear in its `terms`.

    With `exponential`, it is the logarithm of force that is linear in them.
    """

    key: str
    label: str
    event: str | None = None
    equation: Callable[[ArrayLike, float], Floats] | None = None
    terms: Callable[[Steps], Floats] = lambda strides: np.ones((len(strides["mp_g"]), 1))
    exponential: bool = False
    gait: str = "running"

    def stated(self, fit: Fitted) -> ModelFit:
        return (fit.walking if self.gait == "walking" else fit.models)[self.key]

    def ranges(self, fit: Fitted) -> dict[str, tuple[float, float]]:
        """Of the timing inputs, among the people that it was fitted to."""
        if self.gait == "walking":
            return {"steady_stride_s": fit.walking_stride_s}
        return {name: fit.ranges[name] for name in TIMING}

    def peak_bw(self, strides: Steps, mass_kg: float | None, fit: Fitted) -> Floats:
        """A published equation needs the mass, and gives NaN without it."""
        if self.equation is not None:
            if mass_kg is None:
                return np.full(len(strides["mp_g"]), np.nan)
            newtons = self.equation(strides[f"{self.event}_g"], mass_kg)
            return np.where(newtons > 0, newtons / (mass_kg * GRAVITY_M_S2), np.nan)
        linear = self.terms(_near(strides, self.ranges(fit))) @ np.asarray(self.stated(fit).coefficients)
        return np.exp(linear) if self.exponential else linear

    def shallow(self, strides: Steps) -> Bools:
        """Strides on which a published equation's logarithm is negative, and far less sure."""
        return (np.asarray(strides["mp_g"]) < 0) & (self.equation is not None)


def _near(strides: Steps, ranges: dict[str, tuple[float, float]]) -> Steps:
    """Timing inputs, held within a quarter of their fitted range beyond it. An exponential runs away further out."""
    held = dict(strides)
    for name, (low, high) in ranges.items():
        held[name] = np.clip(held[name], low - _LEEWAY * (high - low), high + _LEEWAY * (high - low))
    return held


def _event_fit(method: str, event: str) -> Model:
    def terms(strides: Steps) -> Floats:
        size = np.asarray(strides[f"{event}_g"])
        return np.column_stack([np.ones(len(size)), log_term(size) if method == "log" else size])

    return Model(f"{method}_{event}", f"{method.capitalize()} fit on {EVENT_NAMES[event]}", event, terms=terms)


MODELS = {
    model.key: model
    for model in (
        Model("timing", METHODS["timing"], terms=timing_terms, exponential=True),
        Model("mass", METHODS["mass"]),
        Model("charry", METHODS["charry"], "mp", charry_peak_n),
        Model("kiernan", METHODS["kiernan"], "mp", kiernan_peak_n),
        *(_event_fit(method, event) for method in ("log", "linear") for event in EVENTS),
    )
}
BASELINE = MODELS["mass"]
WALKING_MODELS = {
    "timing": replace(MODELS["timing"], gait="walking", terms=walking_terms),
    "mass": replace(BASELINE, gait="walking"),
    "charry": replace(MODELS["charry"], gait="walking"),
}
"""The others were made for running alone."""


def models_of(gait: str) -> dict[str, Model]:
    return WALKING_MODELS if gait == "walking" else MODELS


def model_for(method: str, event: str, gait: str = "running") -> Model:
    if gait == "walking":
        return WALKING_MODELS.get(method, WALKING_MODELS["timing"])
    return MODELS.get(method) or MODELS[f"{method}_{event}"]
