"""What the studio's server refuses, and what it keeps."""

import http.client
import json
import shutil
import socket
import zipfile
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import numpy as np
import pytest
from walking import tracked, walk, write_tum

from bench.browser import serving
from bench.harness import onplan, survey

FILES = Path(__file__).parent.parent / "files"


def ask(url, route, body=None, method=None, **headers):
    address = urlsplit(url)
    headers = {"X-Token": address.query.removeprefix("token=")} | {
        name.replace("_", "-"): value for name, value in headers.items()
    }
    connection = http.client.HTTPConnection(address.netloc)
    body = json.dumps(body) if isinstance(body, dict) else body
    connection.request(method or ("GET" if body is None else "POST"), route, body, headers)
    response = connection.getresponse()
    return SimpleNamespace(status=response.status, text=response.read().decode())


def edit_of(url):
    """What the page would save after a shift of half a metre."""
    scene = json.loads(ask(url, "/api/scene").text)
    layout = scene["parts"][0]["rivals"][0]["layout"]
    layout["points"] = [[x + 0.5, y] for x, y in layout["points"]]
    return {"revision": scene["revision"], "parts": [layout], "notes": []}


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.fixture
def folder(works, tmp_path):
    path = write_tum(tmp_path / "path.txt", *tracked(*walk()))
    survey(shutil.copy(works.model, tmp_path), path, tmp_path / "result")
    return tmp_path / "result"


@pytest.fixture
def url(folder):
    with serving(folder) as address:
        yield address


def test_it_listens_on_one_loopback_address_with_a_new_token_each_run(url, folder):
    assert urlsplit(url).hostname == "127.0.0.1"
    with socket.socket() as other:  # It could not, if the studio had taken every address.
        other.bind(("127.0.0.2", urlsplit(url).port))
    with serving(folder) as second:
        assert urlsplit(second).query != urlsplit(url).query
    taken = onplan("studio", folder, "--port", urlsplit(url).port)
    assert (taken.code, "--port" in taken.err) == (2, True)


def test_strangers_can_neither_read_nor_change(url, folder):
    before, edit = contents(folder), edit_of(url)
    for headers in (
        {"X_Token": ""},
        {"X_Token": "0" * 32},
        {"Host": "example.invalid"},
        {"Host": "127.0.0.1.example.invalid"},
        {"Origin": "http://example.invalid"},
        {"Origin": "null"},
    ):
        assert ask(url, "/files/result.json", **headers).status == 403
        assert ask(url, "/api/save", "{}", **headers).status == 403
    assert ask(url, f"/api/save?{urlsplit(url).query}", "{}", X_Token="").status == 403
    assert contents(folder) == before
    assert ask(url, "/api/save", edit).status == 200


def test_nothing_outside_the_folder_is_served(url, folder):
    (folder / "link.txt").symlink_to(folder.parent / "path.txt")
    for name in ("../path.txt", "%2e%2e%2fpath.txt", "link.txt", folder.parent / "path.txt"):
        assert ask(url, f"/files/{name}").status == 404
    assert ask(url, "/web/../result.json").status == 404
    assert ask(url, "/files/result.json").text == (folder / "result.json").read_text()


def test_nothing_outside_the_folder_is_written_or_surveyed(works, tmp_path):
    with serving("-o", tmp_path / "new") as url:
        for query in (
            "role=plan&name=../../../a",
            f"role=plan&name={tmp_path}/a",
            "role=..&name=a",
        ):
            assert ask(url, f"/api/upload?{query}", "x", "PUT").status == 400
        assert not list(tmp_path.rglob("a"))
        text = works.map.read_text().replace("built.pgm", str(works.map.with_suffix(".pgm")))
        ask(url, "/api/upload?role=capture&name=map.yaml", text, "PUT")
        ask(url, "/api/upload?role=plan&name=works.ifc", works.model.read_bytes(), "PUT")
        ask(url, "/api/survey", {})
        while (state := json.loads(ask(url, "/api/state").text))["phase"] == "working":
            pass
        assert "was not dropped" in state["error"]


def test_large_and_senseless_requests_are_refused(url, folder):
    before, edit = contents(folder), edit_of(url)
    assert ask(url, "/api/save", "", Content_Length=str(17 << 20)).status == 413
    assert ask(url, "/api/upload", "", "PUT", Content_Length=str(1 << 40)).status == 413
    layout = edit["parts"][0]
    for change in (
        {"storey": 7},
        {"pivots": [-1]},
        {"points": layout["points"][1:]},
        {"points": [[1, 1]] * len(layout["points"])},
        {"points": [[x * 1e200, y] for x, y in layout["points"]]},
    ):
        assert ask(url, "/api/save", edit | {"parts": [layout | change]}).status == 400
    for body in ("{", "[" * 5000, "{}"):
        assert ask(url, "/api/save", body, Content_Type="application/json").status == 400
    assert contents(folder) == before


def test_a_save_from_a_stale_page_is_refused(url):
    edit = edit_of(url)
    assert ask(url, "/api/save", edit).status == 200
    assert "another page" in ask(url, "/api/save", edit).text


def test_a_save_that_fails_leaves_the_result_whole(url, folder):
    (folder / "report.html").unlink()
    (folder / "report.html").mkdir()
    before = contents(folder)
    assert ask(url, "/api/save", edit_of(url)).status != 200
    assert contents(folder) == before
    (folder / "report.html").rmdir()
    assert ask(url, "/api/save", edit_of(url)).status == 200


def test_inputs_that_moved_or_changed_are_noticed(folder):
    moved = (folder.parent / "path.txt").rename(folder.parent / "moved.txt")
    run = onplan("studio", folder)
    assert (run.code, "--capture" in run.err) == (2, True)
    write_tum(moved, *walk())
    with serving(folder, "--capture", moved) as url:
        assert "capture has changed" in ask(url, "/api/scene").text


def test_a_new_survey_keeps_the_corrections_and_says_so(url, folder, works):
    ask(url, "/api/save", edit_of(url))
    kept = (folder / "corrections.json").read_text()
    result = survey(works.model, folder.parent / "path.txt", folder).json
    assert any("corrections or notes" in warning for warning in result["warnings"])
    assert (folder / "corrections.json").read_text() == kept


def test_a_folder_of_format_1_opens_whole(tmp_path):
    with zipfile.ZipFile(FILES / "studio-1.zip") as archive:
        archive.extractall(tmp_path)
    with serving(tmp_path) as url:
        scene = json.loads(ask(url, "/api/scene").text)
    (part,) = json.loads((tmp_path / "corrections.json").read_text())["parts"]
    laid = scene["parts"][0]["by_hand"]
    assert np.add(laid["points"], scene["origin"]) == pytest.approx(np.array(part["path"])[:, 1:])
    assert (len(laid["pivots"]), len(scene["notes"]), scene["doubts"]) == (2, 1, [])


@pytest.mark.parametrize("name", ["survey.json", "corrections.json"])
def test_a_later_format_is_refused_by_name(folder, name):
    (folder / name).write_text('{"format": 2}')
    run = onplan("studio", folder)
    assert (run.code, name in run.err, "format 2" in run.err) == (2, True, True)
