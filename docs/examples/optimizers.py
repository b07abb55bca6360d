"""An optimizer in Python for each of the three forms. It needs SciPy."""
import numpy as np
import scipy.optimize
import scipy.sparse
from numpy.typing import NDArray

import sparsepack as spk

Vector = NDArray[np.float64]


class Stop(Exception):
    """Leaves one of SciPy's methods at the point that it has reached."""


def run_scipy(problem: spk.Problem, function: object, x: Vector, **settings: object) -> Vector:
    def stop_if_asked(reached: Vector) -> None:
        if problem.should_stop():
            raise Stop(reached)

    try:
        return np.array(scipy.optimize.minimize(function, x, jac=True, callback=stop_if_asked, **settings).x)
    except Stop as stop:
        return np.array(stop.args[0])


def bfgs(problem: spk.Problem, x: Vector) -> Vector:
    """The penalty is smooth, and the library says when it has converged."""
    return run_scipy(problem, problem.penalty, x, method="BFGS", tol=0)


def slsqp(problem: spk.Problem, x: Vector) -> Vector:
    """Sequential quadratic programming on the constraints themselves."""
    places, shape = problem.jacobian_structure(), (problem.constraint_count, len(x))
    constraints = {"type": "ineq", "fun": problem.constraints,
                   "jac": lambda x: scipy.sparse.coo_matrix((problem.jacobian(x), places), shape).toarray()}
    return run_scipy(problem, problem.objective, x, method="SLSQP", constraints=constraints,
                     bounds=scipy.optimize.Bounds(*problem.bounds()), tol=problem.tolerance)


def subgradient(problem: spk.Problem, x: Vector) -> Vector:
    """Shrinking steps against a subgradient. They do not always descend, so it keeps the best point."""
    best, least, step = x, np.inf, 0.5
    while step > problem.tolerance and not problem.should_stop():
        value, slope = problem.exact_penalty(x)
        if value < least:
            best, least = x, value
        x = x - step * slope / np.linalg.norm(slope)
        step *= 0.995
    return best


OPTIMIZERS = [
    spk.Optimizer(bfgs, form="penalty", name="bfgs"),
    spk.Optimizer(slsqp, form="constrained", name="slsqp"),
    spk.Optimizer(subgradient, form="exact_penalty", name="subgradient"),
]

if __name__ == "__main__":
    part = spk.Domain(spk.Sphere(5))
    for optimizer in OPTIMIZERS:
        print(optimizer.name, spk.solve(part, [1] * 4, options=spk.Options(optimizer=optimizer, starts=2)))
