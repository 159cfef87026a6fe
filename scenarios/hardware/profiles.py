"""Radios' profiles: their currents, and how long a message is on the air."""

from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from ..common.errors import InputError, suggest
from ..common.validation import explain
from ..topologies.toml_files import read_toml

SHIPPED = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
_Positive = Annotated[float, Field(ge=1e-9, le=1e9)]
_NotNegative = Annotated[float, Field(ge=0, le=1e9)]
_FRAMES = ("frame_bytes", "overhead_bytes", "idle_listen_ms")
_LORA = ("lora_spreading_factor", "lora_bandwidth_khz", "lora_preamble")


def _in_kilohertz(bandwidth: float) -> float:
    if not 7 <= bandwidth <= 2000:
        raise ValueError("input should be in kHz, from 7 to 2000, such as 125")
    return bandwidth


class Profile(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)

    volts: Annotated[float, Field(gt=0, le=1e9)]
    slot_ms: Annotated[float, Field(gt=0, le=1e9)]
    transmit_ma: _NotNegative
    listen_ma: _NotNegative
    sleep_ua: _NotNegative

    bit_rate_kbps: _Positive = 1
    frame_bytes: Annotated[int, Field(ge=1, le=10**9)] = 1  # the most payload in a frame
    overhead_bytes: Annotated[int, Field(ge=0, le=10**9)] = 0  # of each frame
    idle_listen_ms: _NotNegative = 0

    lora_spreading_factor: Annotated[int, Field(ge=7, le=12)] = 7
    lora_bandwidth_khz: Annotated[float, AfterValidator(_in_kilohertz)] = 125
    lora_preamble: Annotated[int, Field(ge=1, le=65535)] = 8
    lora_coding_rate: Literal["4/5", "4/6", "4/7", "4/8"] = "4/5"

    @property
    def has_airtime(self) -> bool:
        return "frame_bytes" in self.model_fields_set

    def on_air(self, size: int) -> tuple[float, int]:
        """The seconds and the frames of a message of so many bytes."""
        full, rest = divmod(min(size, 10**100), self.frame_bytes)
        seconds = full * self._frame_seconds(self.frame_bytes)
        return (seconds + self._frame_seconds(rest), full + 1) if rest else (seconds, full)

    def _frame_seconds(self, payload: int) -> float:
        length = payload + self.overhead_bytes
        if "lora_spreading_factor" not in self.model_fields_set:
            return 8 * length / (1000 * self.bit_rate_kbps)
        # Semtech's formula, with an explicit header and a checksum.
        factor = self.lora_spreading_factor
        symbol = float(2**factor) / (1000 * self.lora_bandwidth_khz)
        bits_a_block = 4 * (factor - 2 * (symbol > 0.016))  # slow symbols carry two bits less
        blocks = -(-max(8 * length - 4 * factor + 44, 0) // bits_a_block)
        return symbol * (self.lora_preamble + 12.25 + int(self.lora_coding_rate[-1]) * blocks)


class Chip(NamedTuple):
    """A real radio, as --radio names it."""

    name: str
    profile: Profile


def is_shipped(spec: str) -> bool:
    return spec.lower() in SHIPPED


def load_radio(spec: str) -> Chip:
    path = SHIPPED.get(spec.lower(), Path(spec))
    if not (path.suffix or path.exists()):
        cure = suggest(spec, SHIPPED, f"use {', '.join(SHIPPED)} or your own FILE.toml")
        raise InputError(f"unknown --radio {spec!r}: {cure}")
    try:
        values = read_toml(path)
        profile = Profile.model_validate(values)
    except ValidationError as error:
        key, cause = explain(error, Profile.model_fields)
        raise InputError(f"{spec}: the key {key!r} {cause}") from None
    lora = [key for key in values if key.startswith("lora_")]
    needed = (*(_LORA if lora else ["bit_rate_kbps"]), *_FRAMES)
    given = lora or [key for key in needed if key in values]
    if given and (missing := [key for key in needed if key not in values]):
        raise InputError(f"{spec}: the key {given[0]!r} needs {', '.join(missing)}: add those")
    if profile.idle_listen_ms > profile.slot_ms:
        raise InputError(f"{spec}: an idle listen must fit its slot: lower 'idle_listen_ms'")
    return Chip(path.stem, profile)
