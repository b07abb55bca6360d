"""Seeded random jobs of every kind, judged by an oracle that shares nothing with the library.

SPARSEPACK_RANDOM_JOBS sets how many run; the full set is 2000. random_jobs.py writes the job of any one seed.
"""
import os
import resource
import subprocess

import pytest

import oracle
from random_jobs import make_job

JOB_COUNT = int(os.environ.get("SPARSEPACK_RANDOM_JOBS", 100))
HANG_SECONDS = 120  # of processor time, which a busy machine does not stretch


def limit_time():
    resource.setrlimit(resource.RLIMIT_CPU, (HANG_SECONDS, HANG_SECONDS))


def solve(tool):
    done = subprocess.run(tool.command("solve", "job.json", "-o", "result.json", "--quiet"), cwd=tool.folder,
                          capture_output=True, text=True, preexec_fn=limit_time, timeout=5 * HANG_SECONDS)
    assert done.returncode in (0, 1), done.stderr
    result = tool.read("result.json")
    assert (result["status"] == "solved") == (done.returncode == 0) == (result["message"] == "")
    return result


def is_easy_to_fit(part, job):
    if "voids" in job:
        radii = oracle.for_each_void(job, "radius")
        return oracle.naive_clearance(part, radii) > 0.1 * radii.max()
    fill = job["fill"]
    return ("min_radius" in fill and "fraction" not in fill
            and oracle.naive_clearance(part, [fill["min_radius"]]) > 1.1 * fill["wall"])


@pytest.mark.parametrize("seed", range(JOB_COUNT))
def test_a_random_job_ends_and_tells_the_truth(tool, seed):
    job, part = make_job(seed, tool.folder)
    result = solve(tool)
    if result["status"] == "solved":
        assert oracle.faults(part, job, result) == []
    elif result["status"] == "does_not_fit":
        assert not is_easy_to_fit(part, job), result["message"]
    else:
        assert "balance" in job and result["imbalance"] > result["balance_tolerance"]


# The void lies across the face that two cubes share, so only probes can tell that its wall is 0.2.
BAR = {"domain": {"bodies": [{"shape": "box", "size": [2, 2, 2], "position": [x, 0, 0]} for x in (-1, 1)]},
       "voids": [{"radius": 0.5, "count": 1}], "balance": {"axes": "x"}}
BOSS = {"shape": "sphere", "radius": 0.7, "position": [0, -1, 0]}
SHARE = oracle.ball_volume(0.5) / 16
TRUTH = {"clearance": 0.2, "part_volume": 16, "part_centroid": [0, 0, 0], "removed_fraction": SHARE,
         "center_of_mass": [0, -0.3 * SHARE / (1 - SHARE), 0],
         "voids": [{"center": [0, 0.3, 0], "radius": 0.5}]}


@pytest.mark.parametrize("job_change, result_change, words", [
    ({}, {"clearance": 0.2001}, "nearer to the outside"),
    ({}, {"clearance": -0.6}, "only"),
    ({}, {"part_volume": 15}, "volume"),
    ({}, {"part_centroid": [0, 0, 0.1]}, "centroid"),
    ({}, {"center_of_mass": [0, 0, 0]}, "centre of mass is"),
    ({}, {"voids": TRUTH["voids"] * 2}, "from another"),
    ({"voids": [{"radius": 0.51, "count": 1}]}, {}, "radii"),
    ({"balance": {"axes": "xy"}}, {}, "misses"),
    ({"domain": {**BAR["domain"], "keep_solid": [BOSS]}}, {}, "obstacle"),
])
def test_the_oracle_finds_a_false_claim(tmp_path, job_change, result_change, words):
    assert oracle.faults(oracle.Part(BAR["domain"], tmp_path), BAR, TRUTH) == []
    job = {**BAR, **job_change}
    found = oracle.faults(oracle.Part(job["domain"], tmp_path), job, {**TRUTH, **result_change})
    assert words in "\n".join(found)
