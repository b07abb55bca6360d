"""Optimizers written in Python: those of docs/examples, and some that misbehave."""
import runpy
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy.sparse import coo_matrix

import sparsepack as spk

# Two voids of radius 1 lie on a diameter of a ball of radius 5, with three equal gaps: (10 - 4) / 3.
OPTIMUM = 2


def solve(optimizer, **options):
    ball = spk.Domain(spk.Sphere(5))
    return spk.solve(ball, [1, 1], options=spk.Options(optimizer=optimizer, starts=2, **options))


def on_first_step(form, inspect):
    """Shows `inspect` one problem, and ends the search."""
    def minimize(problem, x):
        inspect(problem, x)
        raise StopIteration

    with pytest.raises(StopIteration):
        solve(spk.Optimizer(minimize, form=form))


@pytest.mark.parametrize("form, error", [("penalty", 1e-5), ("constrained", 1e-5), ("exact_penalty", 1e-2)])
def test_each_form_finds_the_optimum(root, form, error):
    examples = runpy.run_path(str(root / "docs" / "examples" / "optimizers.py"))["OPTIMIZERS"]
    [optimizer] = [each for each in examples if each.form == form]
    assert solve(optimizer).clearance == approx(OPTIMUM, abs=error)


def differences(function, x):
    return np.array([function(x + step) - function(x - step) for step in 1e-6 * np.eye(len(x))]).T / 2e-6


def test_the_derivatives_match_differences():
    def inspect(problem, x):
        def jacobian(x):
            return coo_matrix((problem.jacobian(x), problem.jacobian_structure()), (count, len(x))).toarray()

        count = problem.constraint_count
        lower, upper = problem.bounds()
        assert count > 0 and (lower <= x).all() and (x <= upper).all() and problem.tolerance > 0
        assert problem.objective(x)[1] == approx(differences(lambda x: problem.objective(x)[0], x), abs=1e-5)
        assert jacobian(x) == approx(differences(problem.constraints, x), abs=1e-5)
        weights = np.arange(1, count + 1)
        hessian = coo_matrix((problem.hessian(x, 0, weights), problem.hessian_structure()), (len(x), len(x)))
        assert hessian.toarray() == approx(np.tril(differences(lambda x: weights @ jacobian(x), x)), abs=1e-4)

    on_first_step("constrained", inspect)


def test_a_problem_refuses_misuse():
    kept = []

    def inspect(problem, x):
        kept.append(problem)
        assert problem.parameter("vector_bits") >= 128
        for call, error in [(lambda: problem.penalty(x[1:]), spk.ArgumentError),
                            (lambda: problem.penalty(x * np.nan), spk.ArgumentError),
                            (lambda: problem.parameter("speed"), spk.ArgumentError),
                            (problem.bounds, spk.UnsupportedError)]:
            with pytest.raises(error):
                call()
        with ThreadPoolExecutor(1) as pool:
            assert isinstance(pool.submit(problem.should_stop).exception(), spk.ArgumentError)

    on_first_step("penalty", inspect)
    assert len(kept) == 1
    with pytest.raises(spk.ArgumentError, match="only during"):
        kept[0].should_stop()


def test_an_exception_from_several_threads_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        solve(spk.Optimizer(lambda problem, x: 1 / 0, concurrent=True), threads=4)


def test_a_wrong_answer_is_an_error():
    with pytest.raises(spk.ArgumentError, match="what minimize returns"):
        solve(spk.Optimizer(lambda problem, x: None))
    with pytest.raises(spk.OptimizerError):
        solve(spk.Optimizer(lambda problem, x: x * np.nan))
    with pytest.raises(spk.LimitError, match="tiny"):
        solve(spk.Optimizer(lambda problem, x: x, name="tiny", max_variables=3))


@pytest.mark.parametrize("name", ["lbfgs", "ralg", "ipopt"])
def test_the_built_in_ones_go_by_name(name):
    if name == "ipopt" and not spk.has_optimizer(name):
        with pytest.raises(spk.UnsupportedError):
            solve(name)
    else:
        assert spk.has_optimizer(name) and solve(name).clearance == approx(OPTIMUM, abs=1e-4)
