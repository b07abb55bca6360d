"""solve and hollow."""
import json
import math
import os
import pty
import select
import signal
import subprocess

import pytest

QUICK = ("--effort", 0.02)
CORNER = ("hollow", "corner.obj", "--scale", 40, "--wall", 1, "--min-radius", 1.5, "--max-radius", 4, *QUICK)


def solve(tool, *words):
    return json.loads(tool("solve", *words, "-o", "-").stdout)


def with_radius(tool, radius):
    return tool.write("job.json", {**tool.read("bar.job.json"), "voids": [{"radius": radius, "count": 2}]})


def test_solve_reaches_a_known_optimum_and_keeps_its_streams_apart(tool):
    done = tool("solve", "bar.job.json", *QUICK, "-o", "-", "-o", "r.json")
    result = tool.read("r.json")
    assert json.loads(done.stdout) == result
    assert (result["format"], result["status"], result["stopped_by"]) == (1, "solved", "effort")
    assert result["clearance"] == pytest.approx(3, rel=1e-6)
    assert result["mass"] == pytest.approx(3000 - 2 * 4 / 3 * math.pi * 8)
    assert result["obstacle_clearance"] is None and result["tightest_pair"] == [0, 1]
    assert "thinnest wall    3 " in done.stderr and "mass saved       2.23%" in done.stderr
    assert "(0, 0, 0) before" in done.stderr and "\r" not in done.stderr
    tool("check", "bar.job.json", "r.json")


def test_quiet_comes_from_the_command_line_or_the_job(tool):
    assert tool("solve", "bar.job.json", *QUICK, "--quiet").stderr == ""
    job = tool.write("job.json", {**tool.read("bar.job.json"), "options": {"quiet": True}})
    assert tool("solve", job, *QUICK).stderr == ""


def test_options_override_the_job_and_threads_change_nothing(tool):
    job = tool.write("job.json", {**tool.read("paper-1a.json"), "options": {"seed": 5, "effort": 0.01}})
    plain = solve(tool, "paper-1a.json", "--seed", 5, "--effort", 0.01, "--threads", 1)["voids"]
    assert solve(tool, job, "--threads", 3)["voids"] == plain
    assert solve(tool, job, "--seed", 6)["voids"] != plain


@pytest.mark.parametrize("option, value, reason", [
    ("--stop-at", 1, "stop_at"), ("--time-limit", 0.05, "time_limit"), ("--starts", 1, "effort")])
def test_the_reason_for_stopping_is_written(tool, option, value, reason):
    assert solve(tool, "paper-1a.json", option, value)["stopped_by"] == reason


def test_voids_that_do_not_fit_give_the_attempt_and_nothing_to_print(tool):
    outputs = "-o p.stl -o p.3MF -o p.scad --voids v.stl -o r.json -o r.csv".split()
    before = set(tool.files())
    done = tool("solve", with_radius(tool, 6), *QUICK, "--quiet", *outputs, status=1)
    assert set(tool.files()) - before == {"job.json", "r.json", "r.csv"}
    assert tool.read("r.json")["status"] == "does_not_fit"
    assert done.stderr.count(tool.read("r.json")["message"]) == 1 and "p.stl is not written" in done.stderr


def test_the_summary_gives_no_mass_for_voids_that_overlap(tool):
    summary = tool("solve", with_radius(tool, 60), *QUICK, status=1).stderr
    assert "thinnest wall    -" in summary and "mass" not in summary


def test_a_part_that_is_all_kept_solid_is_not_called_thin(tool):
    domain = {"bodies": [{"shape": "sphere", "radius": 5}], "keep_solid": [{"shape": "sphere", "radius": 9}]}
    job = tool.write("job.json", {"domain": domain, "fill": {"wall": 1}})
    words = "none found outside the holes and kept zones"
    assert words in tool("solve", job, status=1).stderr and words in tool("info", job).stdout


@pytest.mark.parametrize("demand", [("--remove", "90%"), ("--balance", "1,1,1")])
def test_a_fill_that_fails_says_when_time_ran_out(tool, demand):
    assert "ran out of time" in tool(*CORNER, *demand, "--time-limit", 1e-6, status=1).stderr


def test_a_fill_that_did_its_work_does_not_blame_the_time(tool):
    assert "longer" not in tool(*CORNER, "--remove", "90%", status=1).stderr


def test_a_start_with_other_radii_is_updated_in_place(tool):
    tool("solve", with_radius(tool, 2.1), *QUICK, "--start", "bar.result.json", "-o", "./bar.result.json")
    result = tool.read("bar.result.json")
    assert [void["radius"] for void in result["voids"]] == [2.1, 2.1]
    assert result["clearance"] == pytest.approx(2.9, rel=1e-6)


def test_a_failed_attempt_does_not_replace_its_start(tool):
    job = with_radius(tool, 6)
    tool.write("bar.result.attempt-1.json", "an earlier one")
    before = tool.files()
    tool("solve", job, *QUICK, "--start", "bar.result.json", "-o", "bar.result.json", status=1)
    assert before.items() <= tool.files().items()
    assert tool.read("bar.result.attempt-2.json")["status"] == "does_not_fit"


@pytest.fixture
def long_search(tool):
    """A search on a terminal, whose progress bar shows that it has a layout."""
    screen, terminal = pty.openpty()
    words = tool.command("solve", "paper-1a.json", "--time-limit", 600, "-o", "r.json", "-o", "r.csv")
    with subprocess.Popen(words, cwd=tool.folder, stderr=terminal) as process:
        try:
            os.close(terminal)
            shown = b""
            while b"clearance" not in shown:
                assert select.select([screen], [], [], 60)[0]
                shown += os.read(screen, 4096)
            assert shown.startswith(b"\r[") and b"\n" not in shown
            yield process
        finally:
            process.kill()
            os.close(screen)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_the_best_layout(tool, long_search, number):
    long_search.send_signal(number)
    assert long_search.wait(60) == 0
    assert tool.read("r.json")["stopped_by"] == "cancelled" and "r.csv" in tool.files()
    tool("check", "paper-1a.json", "r.json")


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="needs CPU affinity")
def test_the_search_has_all_cores_once_the_libraries_are_loaded(long_search):
    assert os.sched_getaffinity(long_search.pid) == os.sched_getaffinity(0)


def test_hollow_does_what_the_same_job_does(tool):
    tool(*CORNER, "--remove", "12%", "--axes", "XY", "--tolerance", 0.05, "-o", "r.json")
    job = tool.write("job.json", {
        "domain": {"bodies": [{"shape": "mesh", "file": "corner.obj", "scale": 40}]},
        "fill": {"wall": 1, "min_radius": 1.5, "max_radius": 4, "fraction": 0.12},
        "balance": {"axes": "xy", "tolerance": 0.05}})
    assert solve(tool, job, *QUICK)["voids"] == tool.read("r.json")["voids"]
    tool("check", job, "r.json")


def test_hollow_balances_over_a_point(tool):
    tool(*CORNER, "--balance", "10.2,-99,9.8", "--axes", "xz", "--tolerance", 0.01, "-o", "r.json")
    x, _, z = tool.read("r.json")["center_of_mass"]
    assert (x, z) == pytest.approx((10.2, 9.8), abs=0.01 + 1e-12)


def test_hollow_with_no_output_gives_its_summary(tool):
    done = tool(*CORNER)
    assert "mass saved" in done.stderr and "(10, 10, 10) before" in done.stderr and done.stdout == ""


def test_a_part_in_metres_suggests_a_scale(tool):
    done = tool("hollow", "corner.obj", "--wall", 1000, "-o", "r.json", "-o", "p.stl", status=1)
    assert "--scale 1000" in done.stderr and "p.stl" not in tool.files()
    assert tool.read("r.json")["voids"] == []
    tool("check", "bar-fill.job.json", "r.json", status=1)
