"""Any rate, length and values give a result or our own error, from every analysis."""

import json
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from gaitcore import Channel, GaitcoreError, Quantity, Recording
from gaitcore.analyses import Profile, TableOptions, analyses
from gaitcore.quality import assess_quality

SHAPES = {
    "constant": lambda time_s, rng: np.ones(len(time_s)),
    "noise": lambda time_s, rng: rng.normal(1, 0.5, len(time_s)),
    "steps": lambda time_s, rng: 2.5 * np.sin(2 * np.pi * 2.8 * time_s).clip(0),
    "sway": lambda time_s, rng: 1 + 0.3 * np.sin(2 * np.pi * 1.8 * time_s) + rng.normal(0, 0.05, len(time_s)),
    "holes": lambda time_s, rng: np.where(rng.random(len(time_s)) < 0.5, np.nan, rng.normal(1, 0.5, len(time_s))),
}
LAYOUTS = {
    "plate": [{}],
    "plate with centre of pressure": [{}, {"quantity": Quantity.COP_AP}, {"quantity": Quantity.COP_ML}],
    "feet": [{"side": "left"}, {"side": "right"}],
    "shin": [{"quantity": Quantity.ACCELERATION}],
}


@pytest.mark.parametrize("analysis", analyses().values(), ids=list(analyses()))
@settings(max_examples=40, report_multiple_bugs=False, phases=(Phase.explicit, Phase.generate))
@example(1.0, 40, "sway", 700, "plate")
@example(0.7, 400, "noise", 700, "feet")
@given(
    st.one_of(st.floats(0.3, 60), st.sampled_from([100.0, 250.0, 1000.0])),
    st.one_of(st.integers(1, 50), st.integers(500, 3000)),
    st.sampled_from(list(SHAPES)),
    st.sampled_from([0, 1, 700, 700, -700, 1e9]),
    st.sampled_from(list(LAYOUTS)),
)
def test_any_recording_gives_a_result_or_our_own_error(analysis, rate_hz, length, shape, size, layout):
    rng, time_s = np.random.default_rng(0), np.arange(length) / rate_hz
    channels = [
        Channel(f"c{at}", size * SHAPES[shape](time_s + 0.18 * at, rng), rate_hz, **own)
        for at, own in enumerate(LAYOUTS[layout])
    ]
    recording = Recording(tuple(channels))
    assert Profile.of(recording).rate_hz == rate_hz
    assert all(finding.sentence for finding in assess_quality(recording))
    with suppress(GaitcoreError):
        result = analysis.run(recording)
        assert json.loads(json.dumps(result.to_json(), allow_nan=False))["headline"]
        assert analysis.tables(result, TableOptions())
