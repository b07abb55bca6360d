"""The ABI check passes on the project, catches a break and allows an addition."""
import sys

import pytest
from workshop import ROOT, replace_in, shell

# A library in miniature, so that each change costs one small compilation. As in the real one, a private
# header has the name of a public one.
MINIATURE = {
    "public/part.h": """
        enum { SPK_FIRST = 1, SPK_SECOND = 2 };
        typedef struct spk_part spk_part;
        typedef struct spk_table { unsigned size; double low, high; int (*call)(int); int last; } spk_table;
        """,
    "part.h": "struct spk_part { unsigned size; int secret; };",
    "part.c": """
        #include "public/part.h"
        #include "part.h"
        int spk_use(spk_part *part, const spk_table *table, int count) { return 0; }
        void spk_other(void) {}""",
    "part.map": "ONE { global: spk_*; local: *; };",
}
GROW = ("public/part.h", "int last;", "int last; double more;")
ALLOWED = {
    "a field at the end": [GROW],
    "a function": [("part.c", "void spk_other", "void spk_new(void) {}\nvoid spk_other")],
    "a constant": [("public/part.h", "= 2", "= 2, SPK_THIRD = 3")],
    "a private change": [("part.h", "unsigned size;", "double first;")],
    "a parameter's name": [("part.c", "int count", "int number")],
}
BREAKS = {
    "a lost function": [("part.c", "void spk_other(void) {}", "")],
    "a parameter's type": [("part.c", "int count", "long count")],
    "another parameter": [("part.c", "spk_other(void)", "spk_other(int flags)")],
    "a result's type": [("part.c", "int spk_use", "double spk_use")],
    "a field in the middle": [("public/part.h", "double low,", "double more, low,")],
    "a field in the padding at the end": [("public/part.h", "int last;", "int last, more;")],
    "a lost field": [("public/part.h", "int last;", "")],
    "two fields swapped": [("public/part.h", "low, high", "high, low")],
    "a callback's type": [("public/part.h", "(*call)(int)", "(*call)(double)")],
    "a changed field beside a new one": [GROW, ("public/part.h", "int last;", "float last;")],
    "a renumbered constant": [("public/part.h", "SPK_SECOND = 2", "SPK_SECOND = 3")],
    "a symbol's version": [("part.map", "ONE", "TWO")],
}


@pytest.mark.parametrize("change", [*ALLOWED, *BREAKS])
def test_a_change_is_judged(tmp_path, change):
    def run(action, fails=False):
        shell("gcc -g -shared -fPIC -Wl,--version-script=part.map part.c -o libpart.so", tmp_path)
        checker = f"'{sys.executable}' '{ROOT}/lib/abi.py' --headers public --baselines ."
        return shell(f"{checker} {action} libpart.so", tmp_path, fails=fails)

    (tmp_path / "public").mkdir()
    for name, text in MINIATURE.items():
        (tmp_path / name).write_text(text + "\n")
    run("baseline")
    for name, old, new in {**ALLOWED, **BREAKS}[change]:
        replace_in(tmp_path / name, old, new)
    assert "Traceback" not in run("check", fails=change in BREAKS)


def test_the_real_libraries_keep_their_abi_and_a_break_is_caught(tree):
    header = tree / "include" / "sparsepack" / "job.h"
    assert "compatible" in shell("make -j2 abi-check", tree)
    replace_in(header, "} spk_claims;", "double added;\n} spk_claims;")
    assert "compatible" in shell("make -j2 abi-check", tree)
    replace_in(header, "double part_volume;", "double inserted, part_volume;")
    replace_in(tree / "lib" / "libsparsepack.map", "local: *;", "local: spk_version; *;")
    complaints = shell("make -j2 abi-check", tree, fails=True)
    assert "inserted" in complaints and "spk_version" in complaints


def test_the_baselines_name_no_file():
    baselines = list(ROOT.glob("lib/*.abi"))
    assert len(baselines) == 3
    assert not any("filepath" in path.read_text() or "='/" in path.read_text() for path in baselines)
