"""Published packing records, which are read from the shared folder when it is there."""
import csv
from collections.abc import Iterator

from runner import SHARED, Bench, duration, print_table


def read_records(name: str) -> list[dict[str, str]]:
    path = SHARED / "records" / name
    if not path.exists():
        print(f"Skipped: {name} is absent.")
        return []
    return list(csv.DictReader(path.read_text().splitlines()))


def cube_row(bench: Bench, count: int, record: float) -> list[object]:
    """In a cube of this side, a clearance c stands for unit balls in an edge of (side - c) / (1 + c/2)."""
    side = 1.5 * record + 1
    matching_edge = record * (1 + 1e-6)
    job = bench.write_job("cube", {"domain": {"bodies": [{"shape": "box", "size": [side] * 3}]},
                                   "voids": [{"radius": 1, "count": count}]})
    run = bench.solve(job, "--time-limit", 10 if count <= 50 else 30,
                      "--stop-at", repr((side - matching_edge) / (1 + matching_edge / 2)))
    edge = (side - run.clearance) / (1 + run.clearance / 2)
    return [count, record, f"{edge / record - 1:+.5%}",
            f"matched in {duration(run.seconds)}" if run.reached_target else "missed"]


def cubes(bench: Bench) -> None:
    records = {int(row["n"]): float(row["edge"]) for row in read_records("cube-equal.csv")}
    print_table(["n", "Record edge", "Ours over it", "Outcome"],
                (cube_row(bench, count, edge) for count, edge in records.items() if count <= 100))


def ball_rows(bench: Bench) -> Iterator[list[object]]:
    for row in read_records("ball-unequal.csv"):
        count, radius = int(row["n"]), float(row["radius"])
        job = bench.write_job("ball", {"domain": {"bodies": [{"shape": "sphere", "radius": radius + 0.5}]},
                                       "voids": [{"radius": k + 0.5} for k in range(count)]})
        run = bench.solve(job, "--time-limit", 30, "--stop-at", 0.9999)
        yield [count, f"{run.clearance:.5f}", duration(run.seconds)]


def balls(bench: Bench) -> None:
    print_table(["n", "Clearance (1 equals the published layout)", "Time"], ball_rows(bench))
