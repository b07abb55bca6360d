"""The paper's two methods beside the default search."""
from paper import PAPER, job_of, median_time_to
from runner import Bench, duration, print_table


def compare(bench: Bench, starts: int) -> None:
    def row(example: str) -> list[object]:
        job = job_of(example)
        ipopt, ralg = (bench.solve(job, "--optimizer", name, "--starts", starts)
                       for name in ("ipopt", "ralg"))
        cells = [f"{run.clearance:.4f} ({run.clearance / PAPER[example] - 1:+.1%}), {duration(run.seconds)}"
                 for run in (ipopt, ralg, bench.solve(job))]
        to_ipopt = median_time_to(bench, example, ipopt.clearance, 5)
        return [example, PAPER[example], *cells, duration(to_ipopt), f"{ipopt.seconds / to_ipopt:.0f}"]

    print_table(["Example", "Paper", f"`ipopt`, {starts} starts", f"`ralg`, {starts} starts", "Default",
                 "Default to `ipopt`'s value, median of 5", "Times faster"], map(row, PAPER))


def few_starts(bench: Bench) -> None:
    compare(bench, 10)


def all_starts(bench: Bench) -> None:
    compare(bench, 100)


def decomposition(bench: Bench) -> None:
    print(bench.run_program("bench_decomposition"), end="")
