"""Runs the tool as a user would, times the whole process, and has every layout checked."""
import json
import os
import runpy
import subprocess
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
JOBS = ROOT / "tests" / "jobs"
SHARED = ROOT.parent / "shared"

Json = dict[str, Any]


@dataclass
class Run:
    seconds: float
    peak_mib: float
    clearance: float
    removed: float
    voids: int
    reached_target: bool


class Bench:
    def __init__(self, build: Path, is_thorough: bool) -> None:
        self.is_thorough = is_thorough
        self.build = build.resolve()
        self.tool = self.build / "sparsepack"
        self.folder = self.build / "bench"
        self.folder.mkdir(exist_ok=True)
        self.result = self.folder / "result.json"
        referee = SHARED / "referee.py"
        self.referee = runpy.run_path(str(referee))["judge"] if referee.exists() else None
        self.judge_name = "referee.py" if self.referee else "`sparsepack check`"
        if self.referee:
            remember_part_moments(self.referee.__globals__)
        self.checked = 0
        self.faults: list[str] = []

    def write_job(self, name: str, job: Json) -> Path:
        path = self.folder / f"{name}.json"
        path.write_text(json.dumps(job))
        return path

    def solve(self, job: Path, *options: object, is_heavy: bool = False) -> Run:
        """Leaves the layout in `self.result`. A heavy one would take the referee minutes."""
        command = [str(word) for word in (self.tool, "solve", job, "--quiet", "-o", self.result, *options)]
        self.result.unlink(missing_ok=True)
        # A small parent, because a process inherits its parent's peak of memory.
        usage = self.folder / "usage.txt"
        start = time.perf_counter()
        status = subprocess.run(["time", "--quiet", "-f", "%M", "-o", str(usage), *command]).returncode
        seconds = time.perf_counter() - start
        if status > 1:
            raise RuntimeError(f"{' '.join(command)} ended with status {status}")
        result = read_json(self.result)
        self.judge(job, result, by_referee=self.is_thorough or not is_heavy)
        return Run(seconds, int(usage.read_text()) / 1024, result["clearance"], result["removed_fraction"],
                   len(result["voids"]), result["stopped_by"] == "stop_at")

    def judge(self, job: Path, result: Json, by_referee: bool) -> None:
        if self.referee and by_referee:
            faults = self.referee(job, result)["faults"]
        else:
            check = subprocess.run([self.tool, "check", job, self.result], capture_output=True, text=True)
            faults = [check.stderr.strip()] if check.returncode else []
        self.checked += 1
        if faults:
            self.faults.append(f"{job.name}: {'; '.join(faults)}")

    def run_program(self, name: str, *arguments: str | os.PathLike[str]) -> str:
        """Runs one of the C programs of this folder, with BLAS on one thread as in the tool."""
        return subprocess.check_output([self.build / "tests" / "bench" / name, *arguments], text=True,
                                       env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})


def remember_part_moments(referee: dict[str, Any]) -> None:
    """The referee takes seconds to sum a part's volume, which is the same for every layout of a job."""
    compute = referee["part_moments"]
    known: dict[str, Any] = {}

    def part_moments(bodies: list[Any], holes: list[Any], *bounds: Any) -> Any:
        key = repr([[solid.spec for solid in solids] for solids in (bodies, holes)])
        if key not in known:
            known[key] = compute(bodies, holes, *bounds)
        return known[key]

    referee["part_moments"] = part_moments


def read_json(path: Path) -> Json:
    content: Json = json.loads(path.read_text())
    return content


def print_table(header: list[str], rows: Iterable[Iterable[object]]) -> None:
    """Prints each row as it comes."""
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"
