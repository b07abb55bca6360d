"""The Python package, installed by pip and run outside the checkout."""
from workshop import QUICK, shell

SCRIPT = """
import sparsepack as spk
assert abs(spk.solve(spk.Domain(spk.Sphere(5)), [1]).clearance - 4) < 1e-5
libraries = {line.split()[-1] for line in open("/proc/self/maps") if "libsparsepack" in line}
print(spk.has_optimizer("ipopt"), *libraries)
"""


def has_ipopt(python, folder):
    """Solves a job, and makes sure that the libraries were the package's own."""
    (folder / "script.py").write_text(SCRIPT)
    answer, *libraries = shell(f"{python} script.py", folder).split()
    assert len(libraries) == 2 and all(path.startswith(str(python.parents[1])) for path in libraries)
    return answer == "True"


def test_the_wheel_brings_its_libraries(python, tmp_path):
    assert has_ipopt(python, tmp_path)


def test_the_installed_package_is_typed(python, tmp_path):
    (tmp_path / "user.py").write_text("import sparsepack as spk\n"
                                      "spk.hollow(spk.Domain(spk.Sphere(5)), wall='thin').clearance + 1\n")
    complaints = shell(f"{python} -m mypy --strict user.py", tmp_path, fails=True)
    assert '"wall"' in complaints and "Found 1 error" in complaints


def test_pip_installs_from_a_git_url_and_uninstalls(repository, make_venv, tmp_path):
    python = make_venv() / "python"
    shell(f"{python} -m pip install 'git+{repository}#subdirectory=src/python'", tmp_path, IPOPT="0", **QUICK)
    assert not has_ipopt(python, tmp_path)
    shell(f"{python} -m pip uninstall --yes sparsepack", tmp_path)
    assert not list(python.parents[1].rglob("*sparsepack*"))
