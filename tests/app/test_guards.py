"""Each guard, against the app that the tests have started."""

import asyncio
import json
import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from io import BytesIO

import psutil
import pytest
import xlsxwriter

from fptsched import InputError
from fptsched.app.uploads import Uploads
from fptsched.model import limits
from tests.app.running import App

pytestmark = pytest.mark.xdist_group("app")
JOBS = "job,time\na,3\nb,4\n"
READS = ["", "static/main.js", "offers", "state", "reading", "plan", "card", "output/xlsx", "template/cut"]
WRITES = ["upload?name=a.csv", "change", "do/undo"]


def test_it_listens_on_loopback_alone(app):
    own, sockets = psutil.Process(app.process.pid), []
    for process in [own, *own.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):  # a search that has just ended
            sockets += process.net_connections("inet")
    assert [one.laddr for one in sockets if one.status == psutil.CONN_LISTEN] == [("127.0.0.1", app.parts.port)]


def test_every_request_needs_the_token(app):
    before, token = app.drop({"jobs.csv": JOBS}).state, app.parts.path.strip("/")
    assert len(token) == 32
    for wrong in ["", f"{token[:-1]}/", f"{token}0/", "0" * 32 + "/", "%C3%A4/"]:
        assert {app.request(f"/{wrong}{path}").status for path in READS} == {403}
        assert {app.request(f"/{wrong}{path}", "{}").status for path in WRITES} == {403}
    assert app.json("state") == before


def test_the_host_must_be_its_own(app):
    port = app.parts.port
    assert app.request("state", Host=f"localhost:{port}").status == 200
    for host in [f"example.invalid:{port}", f"127.0.0.1.example.invalid:{port}", "127.0.0.1", "127.0.0.1:1"]:
        assert app.request("state", Host=host).status == 403
        assert app.request("do/stop", "", Host=host, Origin=f"http://{host}").status == 403


def test_the_origin_must_be_its_own(app):
    assert app.request("do/stop", "").status == 200
    for origin in ["http://example.invalid", "null", "http://127.0.0.1:1", app.origin.replace("http", "https")]:
        assert app.request("state", Origin=origin).status == app.request("do/stop", "", Origin=origin).status == 403
    assert app.request("do/stop", "", Origin=None).status == 403
    assert app.request("do/undo").status in (404, 405)


def test_every_answer_has_the_strict_policy(app):
    for path in ["", "state", "static/none.js", "/"]:
        headers = app.request(path).headers
        assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self'; style-src 'self';")
        assert "unsafe" not in headers["Content-Security-Policy"] and headers["X-Content-Type-Options"] == "nosniff"
        assert headers["Cache-Control"] == "no-store" and "Access-Control-Allow-Origin" not in headers


def test_no_address_names_a_file(app):
    for path in ["static/../server.py", "static/..%2Fserver.py", "output/..%2Fx", "template/..%2Fx", "output/py"]:
        assert app.request(path).status == 404


def test_an_upload_stays_in_its_folder(app, tmp_path):
    names = [str(tmp_path / "out.csv"), "..\\..\\b.csv", "../--json", "..", "nul\0.csv"]
    state = app.drop(dict.fromkeys(names, JOBS)).state
    assert state["files"] == ["out.csv", "b.csv", "json", "table", "nul_.csv"] and not list(tmp_path.iterdir())


def test_no_setting_names_a_path(app, tmp_path):
    (path := tmp_path / "n=2.csv").write_text("name,count\nsecret,2\n")
    app.drop({"jobs.csv": JOBS})
    for name in ["machines", "setups", "output", "save_problem", "only", "previous"]:
        for value in [str(path), os.path.relpath(path, app.scratch), "-"]:
            assert app.send(kind="setting", setting=name, values=[value]).status == 400
    assert app.send(kind="files", uploads=[str(path)], adds=True).status == 400
    assert app.send(kind="example", example=str(path)).status == 400
    error = app.change(kind="setting", setting="sheet", values=[f"--machines={path}"]).reading
    assert "secret" not in json.dumps(error) and len(error["tables"]) == 1
    app.change(kind="verb", verb="shop")
    assert app.send(kind="setting", setting="previous", values=[str(path)]).status == 400


def test_nor_does_a_workbook(app, tmp_path):
    (path := tmp_path / "machines.csv").write_text("name,count\nsecret,2\n")
    sheets = {"Jobs": [["job", "time"], ["a", 3]], "fptsched": [["verb", "balance"], ["option", "machines", str(path)]]}
    with xlsxwriter.Workbook(content := BytesIO()) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    reading = app.drop({"plan.xlsx": content.getvalue()}).reading
    assert "the name of a dropped file" in reading["error"]["remark"][0] and "secret" not in json.dumps(reading)


def test_a_bad_request_changes_nothing(app):
    before = app.drop({"jobs.csv": JOBS}).state
    cell = {"kind": "cell", "table": "jobs.csv/jobs", "row": 2, "column": 1, "text": "5"}
    bad = [cell | own for own in [{"row": 99}, {"row": True}, {"column": [1]}, {"text": 5}, {"kind": "read"}]]
    for body in ["", "[]", "[" * 5_000, b"\xff", json.dumps(cell | {"text": "5" * 1_000_000}), *map(json.dumps, bad)]:
        assert app.request("change", body).status == 400
    assert app.json("state") == before


def test_uploads_have_the_usual_limits(app, monkeypatch):
    answer = app.request("upload?name=big.csv", "", Content_Length=str(limits.MAX_BYTES + 1))
    assert answer.status == 400 and b"big.csv: larger than the limit of 500 MB" in answer.body
    error = app.drop({"long.csv": "1\n" * (limits.MAX_ROWS + 100)}).reading["error"]["remark"][0]
    assert error.startswith("long.csv: more rows than the limit")

    async def chunks():  # of an upload that does not say how long it is
        for _ in range(3):
            yield b"12345"

    monkeypatch.setattr(limits, "MAX_BYTES", 12)
    uploads = Uploads()
    with pytest.raises(InputError, match="larger than the limit"), ThreadPoolExecutor() as thread:
        thread.submit(asyncio.run, uploads.receive("big.csv", chunks())).result()
    assert not list(uploads.root.iterdir())
    uploads.delete()


@pytest.mark.skipif(sys.platform == "win32", reason="a signal cannot be sent there")
def test_it_starts_as_asked_and_leaves_nothing_behind(tmp_path, monkeypatch):
    (scratch := tmp_path / ("too long for a socket " * 4 + "in it")).mkdir()
    (jobs := tmp_path / "jobs.csv").write_text(JOBS)
    os.mkfifo(opened := tmp_path / "opened")
    monkeypatch.setenv("BROWSER", f"sh -c 'echo $0 > {opened}' %s")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    app = App(scratch, jobs, "--port", port)
    try:
        assert opened.read_text().strip() == app.address and app.parts.port == port
        assert app.settled().plan["headline"] == "Makespan: 4"
        assert (
            app.change(kind="cell", table="jobs.csv/jobs", row=2, column=1, text="9").plan["headline"] == "Makespan: 9"
        )
        assert list(scratch.glob("fptsched-*/*/jobs.csv"))
    finally:
        assert app.end(signal.SIGHUP) == 0
    assert jobs.read_text() == JOBS and not list(scratch.iterdir())


def test_what_keeps_it_from_starting_is_said(cli, app):
    for arguments, words in [
        (["--port", app.parts.port], "cannot be used"),
        (["--port", "70000"], "at most 65535"),
        (["none.csv"], "none.csv: cannot be read"),
    ]:
        run = cli("app", "--no-browser", *arguments)
        assert run.code == 2 and words in run.err
