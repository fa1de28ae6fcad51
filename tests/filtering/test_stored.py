from datetime import UTC, datetime

import pytest

from gaitcore.analyses import Context, Profile, analyses, analysis_named
from gaitcore.analyses._base import FILTER
from gaitcore.demo.running import synthetic_run
from gaitcore.discovery import declared
from gaitcore.errors import AccessError, InvalidValueError, UnsuitableRecordingError
from gaitcore.filtering import Filter
from gaitcore.workspace import Access, Role, Workspace
from gaitcore.workspace.analysing import filters, results
from tests.support import file_recording

RUN = synthetic_run(duration_s=12, rate_hz=500).recording
HARSH = Filter("butterworth", cutoff_hz=12)


def kept(workspace, name, recording_id):
    analysis = analysis_named(name)
    return results.result(workspace, analysis, recording_id, analysis.settings(), progress=lambda share: None)


def test_a_stored_filter_changes_a_cached_result_until_it_is_removed(workspace):
    stored = file_recording(workspace, RUN)
    before = kept(workspace, "symmetry", stored.id)
    filters.store(workspace, stored.id, HARSH)
    after = kept(workspace, "symmetry", stored.id)
    assert filters.stored(workspace, stored.id) == HARSH
    assert after.steps["loading_rate_n_s"].mean() < 0.8 * before.steps["loading_rate_n_s"].mean()
    assert after.methods_text.count("Butterworth") == 1
    assert "at 12 Hz" in after.methods_text
    assert sum("Butterworth 12 Hz" in warning for warning in after.warnings) == 1
    assert kept(workspace, "filtering", stored.id).noise == pytest.approx(6, rel=0.1)

    filters.store(workspace, stored.id, None)
    assert kept(workspace, "symmetry", stored.id).to_json() == before.to_json()


def demo_for(analysis):
    for stories in declared("gaitcore.demo", "STORIES"):
        for story in stories:
            recording = next(iter(story.recordings(datetime(2026, 6, 1, tzinfo=UTC))))
            if analysis.unsuitable_reason(Profile.of(recording)) is None:
                return recording
    raise AssertionError(f"no demo recording suits {analysis.name}")


@pytest.mark.parametrize("name", [name for name, analysis in analyses().items() if analysis.takes_filter])
def test_each_analysis_that_takes_the_filter_says_so(name):
    analysis = analysis_named(name)
    result = analysis.run(demo_for(analysis), context=Context({FILTER: Filter().to_dict()}))
    assert FILTER in analysis.edits
    assert result.methods_text.count("denoised by masked empirical mode decomposition") == 1
    assert sum("stored for this recording, Adaptive EMD" in warning for warning in result.warnings) == 1


def test_a_filter_that_cannot_be_applied_is_not_stored(workspace):
    stored = file_recording(workspace, RUN)
    with pytest.raises(InvalidValueError, match="Nyquist"):
        filters.store(workspace, stored.id, Filter("butterworth", cutoff_hz=400))
    with pytest.raises(AccessError):
        filters.store(Workspace(workspace.store, Access(role=Role.VIEWER)), stored.id, HARSH)
    assert filters.stored(workspace, stored.id) is None


def test_a_stored_filter_that_no_longer_fits_says_where_to_change_it():
    with pytest.raises(UnsuitableRecordingError, match=r'no channel "Fz".*Filtering page'):
        analysis_named("symmetry").run(RUN, context=Context({FILTER: Filter(channel="Fz").to_dict()}))
