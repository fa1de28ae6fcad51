import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from gaitcore.figures.signals import thinned
from gaitcore.recording import Channel


@given(spike=st.integers(0, 199_999), distance=st.integers(1, 300))
def test_thinning_hides_neither_a_spike_nor_a_gap_beside_it(spike, distance):
    values = np.sin(np.arange(200_000) / 50)
    values[spike], values[spike - distance] = 9, np.nan
    time_s, shown = thinned(Channel("force", values, 100))
    assert len(shown) < 3100
    assert time_s[np.nanargmax(shown)] == spike / 100
    assert np.isnan(shown).any()


def test_a_close_zoom_shows_every_sample():
    _, shown = thinned(Channel("force", np.arange(1e6), 1000), (500, 500.01))
    assert list(shown) == list(range(499_999, 500_012))
