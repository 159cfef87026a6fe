"""The options that every run has. Each field is a flag of `radionet run`, and a key of a study.

A problem's own options are its scenario's parameters.
"""

import json
import shlex
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from ...channel.models import MODELS, find_model
from ..common.errors import OptionError, flag
from ..common.text import plain
from ..common.validation import Names, explain
from ..storage.layout import flattened, is_unset


def _no_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("input should be a number")
    return value


def _spelled_out(value: Any) -> Any:
    """A built-in model in its one spelling. What is wrong with any other is found in the plan."""
    if isinstance(value, str):
        with suppress(ValueError):
            return str(find_model(value))
    return value


def _option(default: Any, metavar: str | None, help: str, **bounds: Any) -> Any:
    return Field(default, title=metavar, description=help, **bounds)


Columns = Annotated[
    str | None,
    BeforeValidator(lambda v: ",".join(map(str, v)) if isinstance(v, list | tuple) else v),
]
Whole = Annotated[int, BeforeValidator(_no_truth_value)]
ModelName = Annotated[str, BeforeValidator(_spelled_out)]
Capacity = Annotated[float, BeforeValidator(_no_truth_value), Field(gt=0, le=1e12)]
STORING = ("trace", "trace_limit", "log_level")
READING = (
    *("format", "range", "encoding", "columns"),
    *("min_quality", "round_seconds", "largest_component"),
)
OTHER_NAMES = {"n": "n_bound", "max_degree": "degree_bound", "max_loss": "loss_bound"}
# The options of 0.2.0. Any other name yields to a user's parameter, so that no release takes it.
FROZEN = frozenset(
    [
        "seed",
        "model",
        "inputs",
        "check",
        "max_rounds",
        "radio",
        "message_sizes",
        "loss",
        "link_quality",
        "crash",
        "jam",
        "battery",
        "wake_within",
        "loss_bound",
        "n_bound",
        "degree_bound",
        "medium",
        "audit",
        "trace",
        "trace_limit",
        "log_level",
        "format",
        "range",
        "encoding",
        "columns",
        "min_quality",
        "largest_component",
    ]
)


class Options(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True
    )

    problem: str
    graph: str
    params: dict[str, Any] = {}
    _yielded: tuple[str, ...] = ()  # the options' names that a parameter took

    seed: Whole = _option(1, "N", "Decides IDs and all coin flips (default 1).")
    model: ModelName = _option("no-cd", "NAME", f"{', '.join(MODELS)} or FILE.py:CLASS.")
    channels: Whole = _option(1, "K", "How many channels there are (default 1).", ge=1, le=10**6)
    max_bytes: Whole | None = _option(None, "B", "Fail on a larger message.", ge=1)
    inputs: str | None = _option(None, "FILE", "Inputs: a JSON object, or rows of node,input.")
    check: bool = _option(True, None, "Check the outputs on the whole graph (default).")
    max_rounds: Whole | None = _option(None, "N", "Fail if the run takes more rounds.", ge=0)
    duration: Whole | None = _option(None, "R", "End the run before round R.", ge=0, le=10**18)
    radio: str | None = _option(None, "NAME", "Joules on cc2420, nrf52840, sx1262 or FILE.toml.")
    battery_mah: Capacity | None = _option(None, "C", "With --radio: days that C mAh last.")
    message_sizes: bool = _option(False, None, "Measure the messages in bytes.")

    loss: float = _option(0, "P", "Fault: drop each reception with this chance.", ge=0, le=1)
    link_quality: bool = _option(False, None, "Fault: drop receptions by the file's ratios.")
    crash: Names = _option((), "NODE@ROUND", "Fault: stop a node in a round. Repeatable.")
    jam: Names = _option((), "NODE", "Fault: this node only sends noise. Repeatable.")
    battery: Whole | None = _option(None, "N", "Fault: stop devices after N awake rounds.", ge=0)
    battery_joules: Capacity | None = _option(
        None, "J", "Fault: with --radio, stop after J joules."
    )
    mains: Names = _option((), "NODE", "This node needs no battery. Repeatable.")
    outage: Names = _option((), "NODE@A:B", "Fault: off from round A, reboot in B. Repeatable.")
    churn: str | None = _option(None, "UP:DOWN", "Fault: random outages, with these mean lengths.")
    wake_within: Whole | None = _option(None, "R", "Fault: start in rounds 0 to R.", ge=0)

    loss_bound: float | None = _option(None, "P", "Tell devices this bound on loss.", ge=0, le=1)
    n_bound: Whole | None = _option(None, "N", "Tell devices this bound on n.", ge=1, le=10**12)
    degree_bound: Whole | None = _option(None, "N", "Tell them this bound on Δ.", ge=0, le=10**7)
    medium: Literal["fast", "literal"] = _option("fast", "NAME", "fast (default), or literal.")

    audit: bool = _option(False, None, "Replay devices alone, to find non-local knowledge.")
    trace: Names = _option((), "NODE", "Record each awake round of a node, or all. Repeatable.")
    trace_limit: float = _option(100, "MB", "The size that the trace may have (default 100).", gt=0)
    log_level: Literal["debug", "info", "warning", "error", "off"] = _option(
        "info", "LEVEL", "debug, info (default), warning, error or off."
    )

    format: str | None = _option(None, "NAME", "The file's format, if it is not found by itself.")
    range: float | None = _option(None, "R", "The longest link: a distance, or a cost.", gt=0)
    encoding: str | None = _option(None, "NAME", "The file's text encoding, such as cp1250.")
    columns: Columns = _option(None, "A,B[,Q]", "A table's two ends and quality: names or numbers.")
    min_quality: float | None = _option(None, "Q", "Keep the links that reach this both ways.")
    round_seconds: float | None = _option(
        None, "S", "Read movement or contacts: S s a round.", gt=0
    )
    largest_component: bool = _option(False, None, "Keep only the largest connected component.")

    def given(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return self.model_dump(exclude_defaults=True, exclude={"problem", "graph", "params"})

    def stored(self, *, defaults: bool) -> dict[str, Any]:
        """As run folders and sweeps hold them, with or without what was not given."""
        values = self.model_dump(mode="json", exclude_defaults=not defaults, exclude={"params"})
        return flattened(values, plain(self.params), defaults)

    def command(self) -> str:
        """The command line that repeats the run. What is stored of a run does not change it."""
        words = ["radionet", "run", self.problem, self.graph]
        values = self.stored(defaults=False)
        values["seed"] = self.seed
        for name, value in values.pop("params", {}).items():
            words += ["--param", f"{name}={value if isinstance(value, str) else json.dumps(value)}"]
        for name, value in values.items():
            if name in ("problem", "graph", *STORING):
                continue
            if isinstance(value, bool) and name in OPTIONS:
                words.append(flag(name if value else f"no_{name}"))
            else:
                for each in value if isinstance(value, list) else (value,):
                    words += [flag(name), str(each)]
        return shlex.join(words)


OPTIONS = {name: field for name, field in Options.model_fields.items() if field.description}


def parse_options(**values: Any) -> Options:
    """A keyword that is no option is a parameter, and is not given if it is None."""
    params = values.pop("params", None) or {}
    known = {name: values.pop(name) for name in Options.model_fields if name in values}
    others = {k: v for k, v in values.items() if v is not None and not is_unset(k, v)}
    try:
        return Options(**known, params=others | params)
    except ValidationError as error:
        raise OptionError(*explain(error, Options.model_fields)) from None
