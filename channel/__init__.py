"""The clock and the medium: the only running part that sees the graph."""

from .faults import Faults
from .result import Death, Phase, Result, SimulationError
from .simulate import simulate, simulate_blocking
from .step import Step

__all__ = [
    "Death",
    "Faults",
    "Phase",
    "Result",
    "SimulationError",
    "Step",
    "simulate",
    "simulate_blocking",
]
