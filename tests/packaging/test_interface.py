"""What the installed libraries export, and what their headers demand of a compiler."""
import re

import pytest
from workshop import ROOT, STRICT, shell, using

HEADERS = sorted((ROOT / "include" / "sparsepack").glob("*.h"))
IO_HEADERS = ("io.h", "job.h")


def declared_in(headers):
    code = re.sub(r"/\*.*?\*/", "", "".join(header.read_text() for header in headers), flags=re.S)
    return set(re.findall(r"\b(spk_\w+)\(", code))


def symbols(options, prefix):
    lines = [line.split() for line in shell(f"nm --defined-only {options}", prefix).splitlines()]
    return {line[2] for line in lines if len(line) == 3 and line[1] != "A"}  # "A" is a version's own name


@pytest.mark.parametrize("library, node", [("libsparsepack", "SPARSEPACK"),
                                           ("libsparsepack-io", "SPARSEPACK_IO")])
def test_a_library_exports_its_headers_functions_and_nothing_else(prefix, library, node):
    declared = declared_in(each for each in HEADERS if (each.name in IO_HEADERS) == library.endswith("io"))
    exported = symbols(f"--dynamic lib/{library}.so", prefix)
    assert len(declared) > 20
    assert all(re.fullmatch(rf"spk_\w+@@{node}_1\.\d+", symbol) for symbol in exported)
    assert {symbol.split("@")[0] for symbol in exported} == declared
    assert symbols(f"--extern-only lib/{library}.a", prefix) == declared
    dynamic = shell(f"readelf --dynamic lib/{library}.so", prefix)
    assert f"soname: [{library}.so.1]" in dynamic and "PATH" not in dynamic and "TEXTREL" not in dynamic


def test_the_core_needs_only_the_libraries_that_the_manual_lists(prefix):
    needed = re.findall(r"NEEDED.*\[lib(\w+)", shell("readelf --dynamic lib/libsparsepack.so", prefix))
    assert "c" in needed and set(needed) <= {"c", "m", "pthread", "ipopt", "blas", "lapack"}


@pytest.mark.parametrize("compiler", ["gcc -xc -std=c99 -Wstrict-prototypes", "clang -xc -std=c99",
                                      "gcc -xc -std=c2x", "g++ -xc++ -std=c++98", "clang++ -xc++ -std=c++20"])
def test_each_header_compiles_alone_and_twice(prefix, compiler):
    for header in HEADERS:
        line = f"#include <sparsepack/{header.name}>\n"
        shell(f"{compiler} {STRICT} -Wshadow -Wundef -Iinclude -fsyntax-only - <<< '{line}{line}'", prefix)


def test_cpp_links_every_function(prefix, tmp_path):
    lines = [f"#include <sparsepack/{header.name}>" for header in HEADERS]
    lines += [f"auto use_{name} = {name};" for name in declared_in(HEADERS)]
    (tmp_path / "all.cpp").write_text("\n".join([*lines, "int main() {}"]))
    shell("g++ all.cpp $(pkg-config --cflags --libs sparsepack-io) && ./a.out", tmp_path, **using(prefix))


def test_the_reference_names_every_function():
    named = set(re.findall(r"spk_\w+", (ROOT / "docs" / "api.md").read_text()))
    assert declared_in(HEADERS) - named == set()
    assert named <= set(re.findall(r"spk_\w+", "".join(header.read_text() for header in HEADERS)))


def test_a_plugin_with_a_shorter_table_runs(prefix, tmp_path):
    source = ROOT / "tests" / "packaging" / "old_plugin.c"
    calls, clearance = shell(f"cc '{source}' $(pkg-config --libs sparsepack) && ./a.out", tmp_path,
                             **using(prefix)).split()
    assert int(calls) > 0 and float(clearance) == pytest.approx(2, rel=1e-6)
