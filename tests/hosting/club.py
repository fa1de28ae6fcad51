"""A team with one of everything, each marked with a word that gives it away in an answer."""

import io
from collections import Counter
from dataclasses import dataclass, replace
from itertools import islice

from gaitcore.analyses import Profile, analyses, best_analysis
from gaitcore.demo import stories
from gaitcore.demo.activity import synthetic_day
from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.live.tracking import StreamLayout
from gaitcore.readers.questions import NeedsAnswerError
from gaitcore.report import Report, ReportOptions
from gaitcore.workspace import Role, Workspace, athletes, jobs, live, recordings, team
from gaitcore.workspace.accounts import credentials, invitations
from gaitcore.workspace.intake import uploads
from gaitcore.workspace.sharing import shares
from gaitcore.workspace.sharing.shares import ShareOptions
from gaitcore.workspace.sharing.subjects import Subject
from gaitcore.workspace.storage import trash
from gaitcore.workspace.tables.base import now
from gaitcore.workspace.tables.jobs import JobRow
from gaitcore.workspace.team import notes, series
from tests.hosting.people import add_user, add_viewer

MARK = "zqmark"
FOR_VIEWERS = {f"{MARK}{each}" for each in ("athlete", "group", "recording", "series", "sharednote")}
FOR_COACHES = {f"{MARK}{each}" for each in ("privatenote", "draft", "upload", "deleted", "job", "share")}
FOR_ADMINS = {f"{MARK}{each}" for each in ("member", "invited", "token")}


@dataclass
class Club:
    """`ids` holds, by the name of a route's argument, what the viewer "Parent" and other teams may not know of."""

    admin: Workspace
    child_id: str
    ids: dict[str, list[str]]


def make_club(store):
    admin = add_user(store, "Admin", team="Harriers")
    athlete = athletes.add(admin, f"{MARK}athlete", 1.75)
    athletes.update(admin, athlete.id, name=athlete.name, height_m=1.75, group_name=f"{MARK}group")
    filed = [recordings.add(admin, replace(each, name=f"{MARK}recording"), athlete.id) for each in _recordings()]
    made = series.save(admin, athlete.id, f"{MARK}series", [each.id for each in filed[: series.FEWEST_POINTS]])
    for kind in ("shared", "private"):
        notes.save(admin, athlete.id, now().date(), f"{MARK}{kind}note", shared=kind == "shared")
    gone = athletes.add(admin, f"{MARK}deleted")
    trash.delete_athlete(admin, gone.id)
    draft = _upload(
        admin,
        f"{MARK}draft.csv",
        "time_s,force_vertical_n\n" + "".join(f"{n / 100},{700 + n % 9}\n" for n in range(400)),
    )
    waiting = _upload(admin, f"{MARK}upload.csv", "force_vertical_n\n" + "700\n710\n" * 200)
    job = jobs.submit(admin, "read_files", {}, f"{MARK}job")
    with admin.writing() as session:
        session.get_one(JobRow, job.id).state = "running"
    share = shares.create(admin, Report(f"{MARK}share", "", []), ReportOptions(), 7, recording_ids=[filed[0].id])
    following = [
        shares.create_of(
            admin, Subject(layout, [athlete.id], {}), ShareOptions(label=f"{MARK}share", follows=True), 7
        ).id
        for layout in ("card", "squad")
    ]
    stream = live.begin(admin, StreamLayout(200, ("force_vertical_n",)), athlete.name)
    invitations.invite(admin, f"{MARK}invited", Role.COACH)
    credentials.add_token(admin, f"{MARK}token")

    add_viewer(admin, f"{MARK}member")
    add_viewer(admin, "Viewer")
    child = athletes.add(admin, "Their child")
    add_viewer(admin, "Parent", [child.id])
    add_user(store, "Coach", Role.COACH, "Harriers")
    athletes.add(add_user(store, "Other admin", team="Rowers"), "A rower")
    add_user(store, "Other coach", Role.COACH, "Rowers")
    team.refresh(admin)
    latest = {best_analysis(each.profile): each.id for each in filed}
    ids = {"athlete_id": [athlete.id, gone.id], "recording_id": [*latest.values(), draft], "series_id": [made.id]}
    ids["stream_id"] = [stream.id]
    return Club(admin, child.id, ids | {"upload_id": [waiting], "job_id": [job.id], "share_id": [share.id, *following]})


def _recordings():
    """Runs for a series, and from the demo one recording for each other analysis and one overground trial."""
    yield from (synthetic_run(Runner(), 12, 200).recording for _ in range(series.FEWEST_POINTS))
    seen = Counter()
    for story in stories():
        for recording in islice(story.recordings(now()), 1):
            profile = Profile.of(recording)
            suits = tuple(name for name, each in analyses().items() if each.unsuitable_reason(profile) is None)
            seen[suits] += 1
            if seen[suits] == 1 or recording.duration_s < 10:
                yield _short(recording)


def _short(recording):
    """Every analysis is run on every one of these, and downloaded a row a sample."""
    if recording.duration_s > 600:
        return synthetic_day([("walking", 20), ("standing", 10), ("running", 20)], rate_hz=50, mass_kg=68).recording
    return replace(recording, channels=tuple(channel.between(None, 15) for channel in recording.channels))


def _upload(workspace, name, text):
    """The id of the draft, or of the upload if it waits for an answer."""
    upload = uploads.begin(workspace, name, len(text))
    uploads.append(workspace, upload.id, 0, io.BytesIO(text.encode()), len(text))
    try:
        return uploads.finish(workspace, upload.id).id
    except NeedsAnswerError:
        return upload.id
