import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from dash import Patch, dcc, html
from plotly.io.json import to_json_plotly

from gaitcore.demo.running import Runner, synthetic_run
from gaitcore.report.tidy import csv_chunks
from gaitcore.workspace import recordings
from server import create_server
from server.encoding import to_json
from tests.support import file_recording


@pytest.fixture
def client(store):
    return create_server(store).test_client()


def test_a_file_arrives_in_chunks_and_a_repeated_one_does_no_harm(client, workspace):
    content = b"time_s,force_vertical_n\n0,1\n0.01,2\n0.02,3\n"
    upload = client.post("/uploads", json={"name": "run.csv", "size": len(content)}).json["id"]
    assert client.put(f"/uploads/{upload}/20", data=content[20:]).status_code == 400
    for start, stop in ((0, 20), (0, 20), (20, None)):
        assert client.put(f"/uploads/{upload}/{start}", data=content[start:stop]).status_code == 200
    stored = client.post(f"/uploads/{upload}/finish").json["recording"]
    assert list(recordings.load(workspace, stored).main_channel.values) == [1, 2, 3]


def test_a_file_past_the_limit_is_refused_before_it_is_sent(client):
    answer = client.post("/uploads", json={"name": "huge.csv", "size": 10**12})
    assert answer.status_code == 413
    assert "GB is the most" in answer.json["error"]


@pytest.mark.parametrize("headers", [{"Host": "other.example"}, {"Origin": "http://other.example"}])
def test_another_site_is_refused(client, headers):
    assert client.post("/uploads", json={"name": "a", "size": 1}, headers=headers).status_code == 403


def test_the_downloaded_legs_add_up_to_the_signal(client, workspace):
    run = synthetic_run(Runner(drift_n=80), 6, 200).recording
    stored = file_recording(workspace, replace(run, name='Lauf "ä"\r\nX: y'))
    answer = client.get(f"/download/symmetry/{stored.id}/samples.csv")
    table = pd.read_csv(io.BytesIO(answer.data))
    np.testing.assert_allclose(table.left_n + table.right_n + table.baseline_n, run.main_channel.values, atol=1e-5)
    assert "Lauf%20_%C3%A4_%20X_%20y%20samples.csv" in answer.headers["Content-Disposition"]


def test_text_in_a_csv_is_never_a_formula():
    table = pd.DataFrame({"name": ["=1+1", "-5", "-5+A1"], "index": -2.5})
    assert "".join(csv_chunks(table)) == "name,index\n'=1+1,-2.5\n-5,-2.5\n'-5+A1,-2.5\n"


def test_a_table_of_samples_is_written_with_the_numbers_of_any_other():
    rng = np.random.default_rng(0)
    values = np.r_[rng.normal(size=60_000) * 10.0 ** rng.integers(-9, 9, 60_000), 0, np.nan, np.inf, 0.1 + 0.2]
    table = pd.DataFrame({"a,b": values, "narrow": values.astype(np.float32), "count": np.arange(len(values))})
    quick, worded = ("".join(csv_chunks(each)) for each in (table, table.assign(word="x")))
    assert quick.startswith('"a,b",narrow,count\n')
    assert quick.endswith("0,0,60000\n,,60001\ninf,inf,60002\n0.3,0.3000000119,60003\n")
    read, expected = (pd.read_csv(io.StringIO(text)) for text in (quick, worded))
    np.testing.assert_allclose(read["a,b"], expected["a,b"], rtol=1e-12, atol=1e-15)
    np.testing.assert_allclose(read["narrow"], expected["narrow"], rtol=1e-9, atol=1e-15)


def test_the_quick_encoder_writes_what_plotlys_does():
    values = np.array([[1.5, np.nan], [2, 3]])
    parts = [values, values[:, 1], np.array(["a", None]), pd.Series([1, 2]), pd.Timestamp("2025-03-14"), np.float32(2)]
    answer = {"children": html.Div([html.A("</script> Zoë"), dcc.Store("held", data=parts)]), 1: Patch()}
    assert json.loads(to_json(answer)) == json.loads(to_json_plotly(answer))


def test_html_that_no_callback_can_name_goes_as_one_component():
    row = html.Tr([html.Td("<b>"), html.Td(1.5)])
    named, link = html.Div(row, id="named"), html.Div(html.A("away", href="/team"))
    plain, with_id, with_link = json.loads(to_json([row, named, link]))
    assert (plain["type"], plain["props"]["tree"]) == ("Still", json.loads(to_json_plotly(row)))
    assert (with_id["type"], with_id["props"]["children"]) == ("Div", plain)
    assert with_link == json.loads(to_json_plotly(link))
