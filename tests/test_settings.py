import json

import numpy as np
import pytest

from gaitcore.analyses import analyses
from gaitcore.errors import InvalidValueError
from gaitcore.recording import Channel
from gaitcore.running import RunningSettings


@pytest.mark.parametrize("analysis", analyses().values(), ids=analyses())
def test_settings_survive_json_and_a_url(analysis):
    settings = analysis.settings()
    assert analysis.settings.parse(json.loads(json.dumps(settings.to_dict()))) == settings
    as_text = {name: "" if value is None else str(value) for name, value in settings.to_dict().items()}
    assert analysis.settings.parse(as_text) == settings


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"cutoff_hz": "fast"}, "Low-pass cutoff is 'fast', but must be a number"),
        ({"cutoff_hz": "nan"}, "must be a number"),
        ({"cutoff_hz": 1}, "must be 5 to 500 Hz"),
        ({"seed": 1.5}, "a whole number"),
        ({"index": "best"}, "one of robinson, ratio"),
        ({"remove_drift": "perhaps"}, "true or false"),
        ({"start_s": 9, "end_s": 3}, "must end after it starts"),
    ],
)
def test_a_bad_setting_is_refused_by_name(given, message):
    with pytest.raises(InvalidValueError, match=message):
        RunningSettings.parse(given)


def test_a_channel_cannot_be_changed_and_leaves_its_source_writable():
    values = np.zeros(3)
    with pytest.raises(ValueError, match="read-only"):
        Channel("force", values, 100).values[0] = 1
    assert values.flags.writeable
