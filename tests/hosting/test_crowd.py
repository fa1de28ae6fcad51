from gaitcore.workspace import Workspace, recordings
from gaitcore.workspace.accounts import users
from tests.hosting.cluster import hosted_cluster
from tests.hosting.crowd import TEAMS, crowd, work_together


def test_25_coaches_at_once_get_their_own_results_and_nothing_of_other_teams(tmp_path):
    with hosted_cluster(tmp_path) as cluster:
        coaches = crowd(cluster, 25, tmp_path)
        waits = work_together(coaches, seconds=0, pause_s=0)
        assert len(waits["Change a setting"]) == 75
        for coach in coaches:
            workspace = Workspace(cluster.store, users.named(cluster.store, coach.name).access)
            assert len(recordings.listing(workspace)) == 25 // TEAMS
        assert "ERROR" not in cluster.log
        assert "Traceback" not in cluster.log
