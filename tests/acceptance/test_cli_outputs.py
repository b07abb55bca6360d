"""Nothing is lost: outputs that are refused, and writes that fail."""
import os
import resource

import pytest

ENDLESS = ("--time-limit", 6000)  # a refusal that came after the search would never come
EXPORT = ("export", "bar.job.json", "bar.result.json")


@pytest.mark.parametrize("outputs, complaint", [
    ("-o part.step", "part.step"),
    ("-o part", "part"),
    ("-o nowhere/r.json", "No such file"),
    ("-o folder.stl", "Is a directory"),
    ("--voids v.csv", "an .stl or .3mf file"),
    ("--voids -", "an .stl or .3mf file"),
    ("-o p.stl --voids ./p.stl", "named as an output twice"),
    ("-o bar.job.json", "it is an input"),
    ("-o soft.json", "it is an input"),
    ("-o hard.json", "it is an input"),
    ("--start start.csv -o start.csv", "it is an input"),
])
def test_a_bad_output_is_refused_before_the_search(tool, outputs, complaint):
    (tool.folder / "folder.stl").mkdir()
    (tool.folder / "soft.json").symlink_to("bar.job.json")
    os.link(tool.folder / "bar.job.json", tool.folder / "hard.json")
    tool.write("start.csv", tool.read("bar.result.json"))
    before = tool.files()
    done = tool("solve", "bar.job.json", *ENDLESS, "-o", "fine.json", *outputs.split(), status=2)
    assert complaint in done.stderr and tool.files() == before


@pytest.mark.parametrize("line", [
    "hollow bar.stl --wall 1 -o bar.stl",
    "solve mesh.json -o bar.stl",
    "solve every-key.job.json -o bar.result.json",
    "export bar.job.json bar.result.json -o bar.result.json",
    "best bar.job.json missing.json bar.result.json -o bar.result.json",
])
def test_no_command_writes_over_an_input(tool, line):
    tool(*EXPORT, "-o", "bar.stl")
    body = {"shape": "mesh", "file": "bar.stl"}
    tool.write("mesh.json", {"domain": {"bodies": [body]}, "fill": {"wall": 1}})
    before = tool.files()
    assert "it is an input" in tool(*line.split(), status=2).stderr
    assert tool.files() == before


@pytest.mark.parametrize("words", [(*EXPORT, "-o", "-"), ("info", "corner.obj", "--json"), ("--help",)])
def test_a_closed_pipe_is_a_failure_of_the_system(tool, words):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as pipe:
        assert "standard output: Broken pipe" in tool(*words, stdout=pipe, status=3).stderr


def test_a_file_that_does_not_fit_spoils_no_other(tool):
    tool.write("p.stl", "an earlier export")
    before = tool.files()
    done = tool(*EXPORT, "-o", "p.stl", "-o", "r.json", "-o", "r.csv", status=3,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)))
    assert "cannot write p.stl" in done.stderr and before.items() <= tool.files().items()
    assert set(tool.files()) - set(before) == {"r.json", "r.csv"}
    tool("check", "bar.job.json", "r.json")
