"""What a run came to. This is the content of result.json."""

from collections.abc import Collection
from statistics import mean
from typing import Any, Literal

from pydantic import BaseModel, Field, PrivateAttr, computed_field, model_serializer

from ..common import display

FORMAT_VERSION = 1
RESULT, GRAPH, LOG, TRACE = "result.json", "graph.json", "devices.jsonl", "trace.jsonl"
DEVICES, RECORDS = "devices.csv", "records.csv"

# "error": one of the scenario's outside functions raised, which says nothing of the protocol.
Status = Literal["correct", "unchecked", "wrong", "failed", "error", "unfinished"]


class Energy(BaseModel):
    max: int = 0
    mean: float = 0.0
    total: int = 0

    @classmethod
    def over(cls, counts: Collection[int]) -> "Energy":
        return cls(max=max(counts), mean=sum(counts) / len(counts), total=sum(counts))


class Spread(BaseModel):
    max: float
    mean: float
    total: float


class Airtime(BaseModel):
    """The costs if a radio is on only for as long as its messages take."""

    joules: Spread
    radio_seconds: Spread
    frames: Energy
    seconds: float
    frame_bytes: int | None = None
    largest_bytes: int | None = None  # of a message


class RadioRecord(BaseModel):
    """`seconds`, `joules` and `asleep_share` charge a whole slot for each awake round."""

    name: str
    seconds: float
    joules: Spread
    asleep_share: float  # of all devices' charge
    airtime: Airtime | None = None
    battery_days: float | None = None  # by airtime, if there is that
    battery_days_by_slots: float | None = None
    battery_runs: float | None = None  # by whole slots

    @model_serializer(mode="wrap")
    def _without_what_is_absent(self, dump: Any) -> Any:
        return {key: value for key, value in dump(self).items() if value is not None}


class MessageSizes(BaseModel):
    encoding: str
    max: int
    mean: float


class PhaseCost(BaseModel):
    name: str
    rounds: int
    max_energy: int
    mean_energy: float


class Failure(BaseModel):
    message: str
    node: str | None = None
    round: int | None = None
    phase: str | None = None
    traceback: str | None = None  # through the user's own program


class DeathRecord(BaseModel):
    round: int
    cause: str


class AuditRecord(BaseModel):
    passed: bool
    sampled: bool
    devices: list[str]


class DeviceRecord(BaseModel):
    id: int
    energy: int
    phases: dict[str, int]
    transmitted: int | None = None
    listened: int | None = None
    joules: float | None = None
    airtime_joules: float | None = None
    radio_seconds: float | None = None


class Recorded(BaseModel):
    """The records of one name, in short."""

    count: int
    mean: float

    @classmethod
    def over(cls, records: Collection[Any]) -> "Recorded":
        return cls(count=len(records), mean=mean(record.value for record in records))


class TraceRecord(BaseModel):
    devices: list[str]
    complete: bool
    cut_at: int | None = None  # the first round that lacks a row, if the size limit cut it
    # A phase that was cut lacks its rows from the first of these rounds, and ends by the second.
    # Up to 0.2.0 this was not stored, and all phases were cut at `cut_at`.
    left_out: dict[str, tuple[int, int]] = {}


class _Drawing:
    """The graph, for a notebook to draw. It is no part of a result's value, or of its pickle."""

    graph: Any = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Drawing)

    def __reduce__(self) -> Any:
        return _Drawing, ()


class RunResult(BaseModel):
    """`correct` is None where nothing checked the answer. All keys are the graph's node names."""

    format_version: int = FORMAT_VERSION
    problem: str
    variant: str | None
    params: dict[str, Any] = {}
    seed: int
    n: int
    edges: int
    max_degree: int
    notes: list[str] = []  # what was assumed when the graph was read, and what is not promised
    status: Status
    answer: Any = None
    expected: Any = None
    correct: bool | None = None
    metrics: dict[str, float | None] = {}
    rounds: int = 0
    energy: Energy = Energy()
    transmitted: Energy | None = None  # None in runs that version 0.1.0 stored
    listened: Energy | None = None
    radio: RadioRecord | None = None
    message_bytes: MessageSizes | None = None
    phases: list[PhaseCost] = []
    failure: Failure | None = None
    deaths: dict[str, DeathRecord] = {}
    unfinished: list[str] = []  # still running when the duration was over
    outages: dict[str, list[tuple[int, int]]] = {}
    wakes: dict[str, int] = {}
    recorded: dict[str, Recorded] = {}
    records: dict[str, Any] = Field(default={}, exclude=True)  # in a file of their own
    records_file: str | None = None
    audit: AuditRecord | None = None
    outputs: dict[str, Any] = {}
    devices: dict[str, DeviceRecord] = {}
    trace: TraceRecord | None = None
    options: dict[str, Any]
    command: str
    radionet_version: str
    _drawing: _Drawing = PrivateAttr(default_factory=_Drawing)

    @computed_field  # type: ignore[prop-decorator]
    @property
    def first_death(self) -> int | None:
        return min((death.round for death in self.deaths.values()), default=None)

    def _repr_html_(self) -> str:
        return display.as_html(self, self._drawing.graph)

    def __repr_args__(self) -> Any:
        long = ("outputs", "devices", "options", "records", "outages", "wakes", "unfinished")
        return [(key, value) for key, value in self if key not in long]
