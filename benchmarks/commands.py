"""Time whole commands, from start to exit, with their peak memory. For Linux.

python -m benchmarks.commands [DURATIONS.json ...]
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path
from random import Random

import xlsxwriter

from fptsched.generate.families import generate


def measure(label: str, *arguments: object) -> None:
    """A small process of its own starts the command, so that this one's memory is not counted."""
    launcher = "import os, subprocess, sys; p = subprocess.Popen(sys.argv[1:]); print(os.wait4(p.pid, 0)[2].ru_maxrss)"
    command = [sys.executable, "-S", "-c", launcher, sys.executable, "-m", "fptsched", *map(str, arguments)]
    started = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    *printed, memory = done.stdout.splitlines()
    outcome = (printed[:1] or done.stderr.splitlines()[-1:])[0][:110]
    print(f"{label}: {time.perf_counter() - started:.2f} s, {int(memory) // 1000} MB; {outcome}", flush=True)


def tables() -> None:
    random = Random(0)
    draws = {
        "whole": lambda: random.randint(1, 10_000),
        "4 decimals": lambda: f"{1000 * random.random():.4f}",
        "floats": random.random,
    }
    for rows, kind in [(20, "whole"), (100_000, "whole"), *((1_000_000, kind) for kind in draws)]:
        Path("jobs.csv").write_text("name,time\n" + "".join(f"job{row},{draws[kind]()}\n" for row in range(rows)))
        measure(f"{rows:,} rows of CSV, {kind}", "balance", "jobs.csv", "--machines", 64 if rows > 20 else 2)
    with xlsxwriter.Workbook("jobs.xlsx") as book:
        sheet = book.add_worksheet()
        for row in range(100_001):
            sheet.write_row(row, 0, [f"job{row}", random.randint(1, 10_000)] if row else ["name", "time"])
    measure("100,000 rows of xlsx", "balance", "jobs.xlsx", "--machines", 64)


def refusals() -> None:
    texts = {
        "rows.csv": "time\n" + "1\n" * 2_000_001,
        "rows.json": json.dumps([{"name": f"j{row}", "time": 1} for row in range(2_000_001)]),
        "digits.csv": "time\n1e999999999\n",
        "deep.json": "[" * 1_000_000,
    }
    for name, text in texts.items():
        Path(name).write_text(text)
    with open("bytes.csv", "wb") as stream:
        stream.truncate(500_000_001)
    with zipfile.ZipFile("swollen.xlsx", "w", zipfile.ZIP_DEFLATED) as archive, archive.open("padding", "w") as member:
        member.writelines(bytes(10**7) for _ in range(51))
    for name in [*texts, "bytes.csv", "swollen.xlsx"]:
        measure(f"refusing {name}", "balance", name, "--machines", 2)


def small() -> None:
    for family in ("tardiness", "triplets"):
        Path("small.json").write_text(generate(family, 0, {}).to_json())
        measure(f"generate {family}", "solve", "small.json")


def shards() -> None:
    random = Random(0)
    Path("times.json").write_text(
        json.dumps({f"tests/t{n // 40}.py::t{n}": random.random() ** 6 for n in range(50_000)})
    )
    measure("one part of 50,000 tests", "balance", "times.json", "--machines", 16, "--part", 3)


def batches() -> None:
    for name, family, options, count in (
        ("tiny", "identical", {"jobs": 8, "machines": 3}, 10_000),
        ("medium", "tardiness", {"jobs": 100}, 100),
    ):
        lines = (json.dumps(json.loads(generate(family, seed, options).to_json())) for seed in range(count))
        Path(f"{name}.jsonl").write_text("\n".join(lines))
        for workers in (2,) if name == "tiny" else (1, 2):
            measure(
                f"batch of {count:,} {name}, {workers} workers",
                "batch",
                f"{name}.jsonl",
                "-o",
                f"{name}{workers}.out",
                "--workers",
                workers,
            )


STUDIES = (small, shards, tables, refusals, batches)


def main() -> None:
    files = [Path(name).resolve() for name in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for path in files:
            for machines in (2, 8, 64):
                measure(f"{path.name} on {machines}", "balance", path, "--machines", machines)
        for study in STUDIES:
            study()


if __name__ == "__main__":
    main()
