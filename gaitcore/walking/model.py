"""The fitted numbers of every way to split. `scripts/fit_walking.py` writes them."""

import json
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path

import numpy as np
from numpy.polynomial import chebyshev

from gaitcore.recording import Floats

FILE = Path(__file__).with_name("model.json")


@dataclass(frozen=True, eq=False)
class TransferModel:
    """Polynomials are in a Chebyshev basis, over the time from 0 to 1 of a double support.

    `share` is Kimura's GRF model. `paths` has, for each axis, foot and term of `lever.terms`, a polynomial that
    moves that foot's centre of pressure. `spread_mm_s` is what those paths miss on each axis, for each second
    of double support, and `share_spread` what `share` misses. `length_curve` gives a double support's share of
    the step, in powers of the valley. `shear` has a polynomial for each axis and term of `shear.terms`.
    `errors_n` is each method's mean error, by place, with each person left
    out of the fit in turn.
    """

    share: Floats
    share_spread: Floats
    paths: Floats
    spread_mm_s: Floats
    length_curve: Floats
    shear: Floats
    errors_n: dict[str, dict[str, float]] = field(default_factory=dict)

    def usual_share(self, time: Floats) -> Floats:
        """The trailing foot's share of the force."""
        return on_curve(self.share, time).clip(0, 1)

    def to_json(self) -> str:
        arrays = {each.name: getattr(self, each.name) for each in fields(self) if each.name != "errors_n"}
        parts = {name: np.round(values, 6).tolist() for name, values in arrays.items()} | {"errors_n": self.errors_n}
        return "{\n" + ",\n".join(f'  "{name}": {json.dumps(value)}' for name, value in parts.items()) + "\n}\n"


@cache
def fitted() -> TransferModel:
    stored = json.loads(FILE.read_text("utf-8"))
    errors_n = stored.pop("errors_n")
    return TransferModel(**{name: np.array(values) for name, values in stored.items()}, errors_n=errors_n)


def on_curve(polynomial: Floats, time: Floats) -> Floats:
    """Through a table, which is quicker for a million samples than the polynomial is."""
    table = chebyshev.chebval(np.linspace(-1, 1, 2001), polynomial)
    return table[np.rint(2000 * time).astype(np.intp)]
