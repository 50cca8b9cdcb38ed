"""Batches on real local clusters, all on loopback."""

import gzip
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from fptsched import Balancing, parse_result, verify
from fptsched.batch import journal
from fptsched.batch.cluster import local_cluster
from fptsched.generate.families import generate


def suite(problems):
    return "".join(
        json.dumps({"id": name, "problem": json.loads(problem.to_json())}) + "\n" for name, problem in problems.items()
    )


def lines(path="out.jsonl"):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def test_sources_errors_and_resuming_on_a_joined_cluster(cli):
    problems = {f"p{n}": Balancing([n, 2, 3], 2) for n in range(6)}
    Path("folder").mkdir()
    Path("folder/one.json").write_text(Balancing([7], 1).to_json())
    Path("folder/bad.json").write_text('{"problem": "packing", "deadline": 1, "jobs": [-1]}')
    Path("folder/twin.jsonl").write_text(suite({"p0": Balancing([99], 1)}))
    Path("s.jsonl.gz").write_bytes(gzip.compress((suite(problems) + "{broken\n").encode()))
    with local_cluster(1) as cluster:
        arguments = [
            "batch",
            "s.jsonl.gz",
            "folder",
            "-o",
            "out.jsonl",
            "--scheduler",
            cluster.scheduler_address,
        ]
        assert cli(*arguments).code == 1
        first = {line["id"]: line for line in lines()}
        assert len(lines()) == len(first) == 10 and {tuple(line) for line in lines()} == {
            ("id", "result"),
            ("id", "error"),
        }
        assert "'j1': time" in first["bad.json"]["error"] and "not valid JSON" in first["s.jsonl.gz:7"]["error"]
        for name, problem in problems.items():
            verify(problem, parse_result(json.dumps(first[name]["result"])))

        Path("s.jsonl.gz").write_bytes(
            gzip.compress(suite(problems | {"p1": Balancing([50], 1), "new": Balancing([1], 1)}).encode())
        )
        with open("out.jsonl", "a") as stream:
            stream.write('{"id": "new", "result": {"form')
        assert "2 solved, 7 kept from before, 1 errors" in cli(*arguments).err
    second = {line["id"]: line for line in lines()}
    assert len(lines()) == len(second) == 11 and second["p1"]["result"]["value"] == 50
    assert {name for name in second if second[name] != first.get(name)} == {"p1", "new"}


def test_a_file_that_is_no_batch_output_is_left_alone(cli):
    Path("p.json").write_text(Balancing([1], 1).to_json())
    Path("out.jsonl").write_text("my notes")
    assert "left alone" in cli("batch", "p.json", "-o", "out.jsonl").err and Path("out.jsonl").read_text() == "my notes"
    assert "never overwritten" in cli("batch", "p.json", "-o", "p.json").err


def test_a_batch_file_of_format_1_is_resumed(cli):
    saved = Path(__file__).parent / "format-1.jsonl"
    Path("out.jsonl").write_bytes(saved.read_bytes())
    Path("p.json").write_text(Balancing([18, 12, 22, 22], 2).to_json())
    assert "0 solved, 1 kept" in cli("batch", "p.json", "-o", "out.jsonl").err and lines() == lines(saved)


@pytest.mark.skipif(sys.platform != "linux", reason="inspects and kills processes")
def test_killing_a_worker_and_then_the_command_loses_and_repeats_nothing(tmp_path):
    names = [f"p{seed}" for seed in range(40)]
    (tmp_path / "s.jsonl").write_text(
        suite({name: generate("identical", seed, {"jobs": 70, "high": 2**48}) for seed, name in enumerate(names)})
    )
    output = tmp_path / "out.jsonl"
    command = [
        sys.executable,
        "-m",
        "fptsched",
        "batch",
        "s.jsonl",
        "-o",
        output,
        "--workers",
        "2",
        "--time-limit",
        "0.15",
    ]

    def wait_for(count):
        while not output.exists() or output.read_bytes().count(b"\n") < count:
            assert process.poll() is None
            time.sleep(0.02)

    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True) as process:
        try:
            wait_for(2)
            family = [psutil.Process(process.pid), *psutil.Process(process.pid).children()]
            listening = {c.laddr.ip for member in family for c in member.net_connections() if c.status == "LISTEN"}
            next(member for member in family if "spawn_main" in " ".join(member.cmdline())).kill()
            wait_for(16)
        finally:
            os.killpg(process.pid, 9)
    before = output.read_bytes().rpartition(b"\n")[0]
    assert listening == {"127.0.0.1"} and before.count(b"\n") < 39
    assert subprocess.run(command, cwd=tmp_path).returncode == 0
    assert output.read_bytes().startswith(before) and sorted(line["id"] for line in lines(output)) == sorted(names)


def test_the_journal_is_closed_before_it_is_replaced_on_windows(tmp_path, monkeypatch):
    path, replace = tmp_path / "out.jsonl", os.replace

    def as_on_windows(source, target):
        if any(file.path == target for file in psutil.Process().open_files()):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    monkeypatch.setattr(journal, "_OPEN_FILES_STAY", True)
    path.write_text('{"id": "other", "error": "x"}\n{"id": "half')
    journal.Journal(str(path), [], {"method": "auto", "time_limit": 1, "gap": None}).close()
    assert path.read_text() == '{"id": "other", "error": "x"}\n'
