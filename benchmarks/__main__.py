"""`make bench [CASES="solver commands"]`. Prints a Markdown table, and details to stderr."""

import sys
import tempfile
from pathlib import Path

from benchmarks.cases import CASES
from benchmarks.row import Row
from benchmarks.workbench import Workbench


def main(names: list[str]) -> None:
    if unknown := set(names) - set(CASES):
        sys.exit(f"no case is named {min(unknown)}. Choose among: {' '.join(CASES)}")
    print("| Case | Baseline | Highground, s | Baseline, s | Ratio | Target | Peak memory |")
    print("|---|---|--:|--:|--:|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Workbench(Path(folder))
        try:
            for name in names or CASES:
                for row in CASES[name](bench):
                    print(_line(row), flush=True)
                    if row.run and "seconds" in row.run.answer:
                        stages, cpu = row.run.answer["seconds"], row.run.cpu_seconds
                        print(f"  {row.case}: {stages}; CPU: {cpu}", file=sys.stderr)
        finally:
            bench.cluster.stop()


def _line(row: Row) -> str:
    def verdict(value: float, target: float) -> str:
        return "met" if value <= target else "**missed**"

    ratio = row.product / row.base
    memory = f"{row.run.peak_gb:.1f} GB" if row.run else ""
    if row.run and row.target_gb:
        memory += f" of {row.target_gb:g}, {verdict(row.run.peak_gb, row.target_gb)}"
    return (
        f"| {row.case} | {row.baseline} | {row.product:.2f} | {row.base:.2f} | {ratio:.3g} "
        f"| {row.target:.3g}, {verdict(ratio, row.target)} | {memory} |"
    )


if __name__ == "__main__":
    main(sys.argv[1:])
