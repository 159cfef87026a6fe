"""The clock and the medium: the only running part that sees the graph."""

from .blocking import simulate_blocking
from .mistakes.telling import MistakeWarning
from .models.faults import Faults
from .models.model import Model, Round
from .models.sinr import Sinr
from .result import Death, Phase, Record, Result, SimulationError
from .simulate import simulate
from .step import Step

__all__ = [
    "Death",
    "Faults",
    "MistakeWarning",
    "Model",
    "Phase",
    "Record",
    "Result",
    "Round",
    "SimulationError",
    "Sinr",
    "Step",
    "simulate",
    "simulate_blocking",
]
