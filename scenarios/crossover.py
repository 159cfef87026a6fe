"""Broadcast from one end of a path, by Decay and along a labeling: where does the labeling pay?

python scenarios/crossover.py [FOLDER [SIZE...]]
"""

import sys
from pathlib import Path
from statistics import median

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from radionet.scenarios import sweep

WAYS = {"flood": "Decay (flood)", "broadcast": "labeling, then casts (broadcast)"}
COSTS = {"energy_max": "awake rounds", "airtime_joules_max": "joules by airtime, on a CC2420"}


def main(folder: Path, sizes: list[int]) -> None:
    study = {"problem": list(WAYS), "graphs": ["path"], "sizes": sizes, "seeds": 3}
    rows = sweep(study | {"sender": "0", "radio": "cc2420"}, folder)
    figure = Figure(figsize=(9, 3.9), layout="constrained")
    for axes, (column, title) in zip(figure.subplots(1, 2), COSTS.items(), strict=True):
        for problem, label in WAYS.items():
            mine = [row for row in rows if row["problem"] == problem and row["correct"]]
            costs = [median(row[column] for row in mine if row["n"] == n) for n in sizes]
            axes.loglog(sizes, costs, "o-", label=label)
            print(f"{title}, {label}:", *(f"{cost:,.4g}" for cost in costs))
        axes.set(xlabel="devices on the path", title=f"The worst device's\n{title}")
        axes.set_xticks(sizes, [f"{n:,}" for n in sizes])
        axes.minorticks_off()
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:,g}")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.savefig(folder / "crossover.png", dpi=130)
    print(folder / "crossover.png")


if __name__ == "__main__":
    folder, *given = sys.argv[1:] or ["results/crossover"]
    main(Path(folder), [int(size) for size in given] or [50, 100, 200, 400, 800, 1600, 3200])
