"""What a hunt came to, as numbers and in sentences."""

import re
from dataclasses import asdict, dataclass, field
from typing import Any

from ..common.text import counted

_OF_A_FINDING = ("graph", "n", "edges", "seed", "message", "command", "failures", "trials")


@dataclass
class HuntResult:
    """`runs` counts those of the search, and not those of the shrinking or of the rate."""

    found: bool = False
    runs: int = 0
    audited: int = 0
    largest: int = 0  # the most nodes of a graph that was run
    all_up_to: int = 0  # every connected graph of so many nodes was run
    on_given: int | None = None  # the runs on the whole graph, if one was given
    passed_over: int = 0
    refusal: str | None = None  # the reason for the last of those
    interrupted: bool = False
    notes: list[str] = field(default_factory=list)

    graph: str = ""
    n: int = 0
    edges: int = 0
    seed: int = 0
    message: str = ""
    traceback: str | None = None
    command: str = ""
    first_n: int = 0  # of the graph that failed first
    failures: int = 0
    trials: int = 0
    interval: tuple[float, float] = (0.0, 1.0)

    def as_json(self) -> dict[str, Any]:
        values = asdict(self)
        absent = () if self.found else (*_OF_A_FINDING, "interval", "traceback", "first_n")
        return {name: value for name, value in values.items() if name not in absent}

    def lines(self) -> list[str]:
        return self._finding() if self.found else self._tried()

    def __str__(self) -> str:
        return "\n".join([*self.lines(), *(f"note: {note}" for note in self.notes)])

    def _finding(self) -> list[str]:
        size = f"{counted(self.n, 'node')} and {counted(self.edges, 'edge')}"
        origin = f", shrunk from {self.first_n:,} nodes" if self.first_n > self.n else ""
        low, high = map(_percent, self.interval)
        rate = f"{self.failures:,} of {counted(self.trials, 'fresh seed')}"
        # pytest adds these lines to the message of an assertion.
        message, *explained = re.split(r"\\n(?=assert | +\+ )", self.message)
        return [
            f"Found a failure in run {self.runs:,}, on {size}{origin}.",
            f"  graph    {self.graph}",
            f"  seed     {self.seed}",
            f"  failure  {message}",
            *(f"           {line}" for line in explained),
            *[f"  rate     {rate} (95% interval: {low} to {high})"] * bool(self.trials),
            f"  repeat   {self.command}",
        ]

    def _tried(self) -> list[str]:
        audited = f", of which {self.audited:,} were audited" if self.audited else ""
        lines = [f"No failure in {counted(self.runs, 'run')}{audited}."]
        if self.on_given is not None:
            parts = f", and {self.runs - self.on_given:,} on its parts" * (
                self.runs > self.on_given
            )
            lines.append(f"{self.on_given:,} of them were on the whole graph{parts}.")
        elif self.runs:
            every = f"every connected graph of up to {counted(self.all_up_to, 'node')}"
            some = f"some graphs of up to {counted(self.largest, 'node')}"
            both = [every] * (self.all_up_to > 1) + [some] * (max(1, self.all_up_to) < self.largest)
            lines.append(f"It tried {', and '.join(both or [every])}.")
        if self.passed_over:
            lines.append(f"It passed over {counted(self.passed_over, 'graph')}: {self.refusal}.")
        return [*lines, "Another graph or seed may still fail."]


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
