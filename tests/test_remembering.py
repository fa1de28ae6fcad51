from dataclasses import replace

import numpy as np

from gaitcore.recording import Channel
from gaitcore.signals.remembering import by_samples


def test_an_answer_is_remembered_for_the_same_samples_and_no_others():
    asked = []
    count = by_samples(lambda *channels: asked.append(channels) or len(asked))
    force = Channel("Fz", np.arange(9.0), 100)
    assert (count(force), count(force.with_values(force.values.copy()))) == (1, 1)
    others = force.with_values(force.values[::-1]), replace(force, rate_hz=200), replace(force, side="left")
    assert [*map(count, others), count(force, force)] == [2, 3, 4, 5]
