"""Test the tests: break each presolve, dominance and pruning rule in turn, and see that the quick tests fail.

    python -m benchmarks.mutants [PATTERN]

It works on a copy of the checkout, and needs setuptools. The faults are in `benchmarks/faults.toml`.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
TESTS = ["tests/solvers", "tests/solving/test_methods.py", "tests/solving/test_hunt.py", "tests/proving"]


class Fault(NamedTuple):
    path: str
    likely: str  # picks the tests that run first
    right: str
    wrong: str


def faults() -> Iterator[Fault]:
    for path, entry in tomllib.loads((ROOT / "benchmarks" / "faults.toml").read_text("utf-8")).items():
        yield from (Fault(f"src/fptsched/{path}", entry["likely"], *pair) for pair in entry["faults"])


def passes(copy: Path, *selection: str) -> bool:
    """A run that hangs has failed too."""
    environment = os.environ | {"PYTHONPATH": str(copy / "src"), "PYTHONDONTWRITEBYTECODE": "1"}
    build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(build, cwd=copy, check=True, env=environment, capture_output=True)
    command = [sys.executable, "-m", "pytest", "-xq", "-n0", "--hypothesis-profile=unshrunk", *TESTS, *selection]
    try:
        return subprocess.run(command, cwd=copy, env=environment, capture_output=True, timeout=120).returncode in (0, 5)
    except subprocess.TimeoutExpired:
        return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pattern", nargs="?", default="", help="that a fault's path or text must match")
    parser.add_argument("--likely-only", action="store_true", help="run only the tests that should notice each")
    options = parser.parse_args()
    chosen = [fault for fault in faults() if re.search(options.pattern, f"{fault.path} {fault.right}")]
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copytree(ROOT, Path(folder, "copy"), ignore=shutil.ignore_patterns(".*", "__pycache__")))
        if not options.likely_only and not passes(copy):
            sys.exit("the tests fail without any fault")
        for fault in chosen:
            source, started = (copy / fault.path).read_text("utf-8"), time.perf_counter()
            (copy / fault.path).write_text(source.replace(fault.right, fault.wrong), "utf-8")
            alive = passes(copy, "-k", fault.likely) and (
                options.likely_only or passes(copy, "-k", f"not ({fault.likely})")
            )
            (copy / fault.path).write_text(source, "utf-8")
            survivors += alive
            verdict = "SURVIVED" if alive else "caught"
            print(f"{verdict} in {time.perf_counter() - started:.0f} s: {fault.path}: {fault.wrong!r}", flush=True)
    print(f"{len(chosen)} faults, {survivors} survived")
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main())
