"""The configuration in `deploy/`, with only its ports and its certificate's paths changed."""

import os
import re
import shutil
import socket
import subprocess
from contextlib import closing

import pytest
import requests

from gaitcore.workspace import Store, audit
from tests.hosting.cluster import long_csv
from tests.hosting.people import PASSWORD, add_user, bearer
from tests.postgres import free_port
from tests.support import ROOT, eventually, require, running, serving

_FRAME = """daemon off; master_process off; pid {folder}/pid; error_log {folder}/errors;
events {{}}
http {{ {temporary} access_log {folder}/access; {site} }}
"""


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def proxied(tmp_path_factory):
    """The site's https and http addresses, a session that trusts its certificate, an admin, and nginx's folder."""
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    require(nginx and shutil.which("openssl") and os.name == "posix", "nginx or openssl is not installed")
    folder, secure, plain = tmp_path_factory.mktemp("nginx"), free_port(), free_port()
    certificate = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost", "-days", "2", "-nodes"]
    making = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-keyout", "privkey.pem", "-out", "fullchain.pem"]
    subprocess.run([*making, *certificate], cwd=folder, check=True, capture_output=True)
    url = f"https://localhost:{secure}"
    flags = ["--hosted", "--no-worker", "--public-url", url, "--trusted-proxy", "127.0.0.1"]
    with closing(Store(folder / "data")) as store, serving(folder / "data", *flags) as inner:
        site = (ROOT / "deploy/nginx.conf").read_text()
        for old, new in [
            ("/etc/letsencrypt/live/gait.example.org", str(folder)),
            ("gait.example.org", "localhost"),
            ("listen 443", f"listen 127.0.0.1:{secure}"),
            ("listen 80", f"listen 127.0.0.1:{plain}"),
            ("http://127.0.0.1:8050", inner),
        ]:
            assert old in site
            site = site.replace(old, new)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        temporary = " ".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        (folder / "nginx.conf").write_text(_FRAME.format(folder=folder, temporary=temporary, site=site))
        with running([nginx, "-c", folder / "nginx.conf", "-e", folder / "errors"]), requests.Session() as session:
            eventually(lambda: is_listening(secure), "nginx listens", 30)
            session.trust_env, session.verify = False, str(folder / "fullchain.pem")
            yield url, f"http://localhost:{plain}", session, add_user(store, "Ana"), folder


def test_a_browser_signs_in_over_https_and_cannot_forge_its_address(proxied):
    url, plain, session, admin, _ = proxied
    moved = session.get(f"{plain}/symmetry?cutoff_hz=30", allow_redirects=False)
    assert (moved.status_code, moved.headers["Location"]) == (301, "https://localhost/symmetry?cutoff_hz=30")
    headers = {"Origin": url, "X-Forwarded-For": "192.0.2.7"}
    home = session.post(f"{url}/sign-in", data={"name": "Ana", "password": PASSWORD}, headers=headers)
    assert (home.status_code, home.url) == (200, f"{url}/")
    assert [(each.name, each.secure) for each in session.cookies] == [("__Host-gaitcore", True)]
    assert "max-age" in home.headers["Strict-Transport-Security"]
    assert ["127.0.0.1" in repr(each) for each in audit.listing(admin, search="signed in")] == [True]
    script = re.search(r'src="(/_dash-component-suites/[^"]+)"', home.text).group(1)
    assert session.get(url + script).headers["Content-Encoding"] == "gzip"


def test_whole_chunks_and_a_large_file_pass(proxied, tmp_path):
    url, _, session, admin, _ = proxied
    content = long_csv(tmp_path / "long.csv").read_bytes()
    assert len(content) > 64 << 20
    token = bearer(admin)
    begun = session.post(f"{url}/uploads", json={"name": "long.csv", "size": len(content)}, headers=token).json()
    chunk = session.put(f"{url}/uploads/{begun['id']}/0", data=content[: begun["chunk_bytes"]], headers=token)
    assert chunk.json() == {"received": begun["chunk_bytes"]}
    made = session.post(f"{url}/api/recordings", files={"file": content}, data={"athlete": "Runner"}, headers=token)
    assert made.json()["url"].startswith(f"{url}/api/recordings/")
    assert made.json()["duration_s"] == pytest.approx(2400)


def test_a_links_secret_is_not_logged(proxied):
    url, plain, session, _, folder = proxied
    assert session.get(f"{url}/share/{'5' * 40}").status_code == 404
    assert session.get(f"{plain}/share/{'5' * 40}", allow_redirects=False).status_code == 301
    assert [path.name for path in folder.glob("*") if path.is_file() and "5" * 40 in path.read_text()] == []


def test_too_large_an_upload_is_refused_in_json(proxied):
    url, _, session, _, _ = proxied
    announced = requests.Request("POST", f"{url}/api/recordings").prepare()
    announced.headers["Content-Length"] = str(2 << 30)
    refused = session.send(announced, verify=session.verify)
    assert (refused.status_code, "too large" in refused.json()["error"]) == (413, True)
