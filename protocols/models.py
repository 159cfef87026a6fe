"""In which models a protocol keeps its guarantee, and in which it can run at all."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

from ..devices import Device
from ..devices.terms import ModelError, Traits


class NoGuarantee(UserWarning):
    """A built-in protocol runs in a model that its proof does not cover."""


class Needs(NamedTuple):
    """The `models` in which the guarantee holds. Without one, it `can_run` in some others."""

    models: tuple[str, ...]
    can_run: Callable[[Traits], bool]

    def refusal(self, what: str, model: Traits) -> str | None:
        if self.can_run(model):
            return None
        return f"{what} cannot run in the model {model}: use {self._listed()}"

    def caveat(self, what: str, model: Traits) -> str | None:
        if model.name in self.models:
            return None
        return f"{what} has no guarantee in the model {model}, only in {self._listed()}"

    def require(self, device: Device, what: str) -> None:
        if (model := device.model).name not in self.models:
            if refusal := self.refusal(what, model):
                raise ModelError(refusal)
            warnings.warn(self.caveat(what, model) or "", NoGuarantee, stacklevel=1)

    def _listed(self) -> str:
        *others, last = self.models
        return f"{', '.join(others)} or {last}" if others else last


class IfTooLong(NamedTuple):
    """In a `with` block of this, a message over the limit on size gets this `cure` in its error."""

    cure: str

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, ModelError) and error.is_too_long:
            error.args = (f"{str(error).partition(': ')[0]}: {self.cure}",)


WHOLE_MESSAGES = IfTooLong(
    "this protocol follows the paper, which lets one message hold all that a device has collected. "
    "Raise max_bytes (--max-bytes) or leave it out. The variant gather of solve, diameter and the "
    "cuts collects the graph in short messages"
)

_RADIO = ("no-cd", "cd", "sender-cd", "strong-cd")

# Payloads get through.
MESSAGES = Needs((*_RADIO, "local"), lambda model: model.carries_payloads)
# Payloads can be sent, and no answer depends on which get through.
ANY_MESSAGES = Needs((*MESSAGES.models, "sinr"), MESSAGES.can_run)
# A lone sender is noticed.
SIGNALS = Needs((*_RADIO, "beep", "beep-cd", "local"), lambda model: True)
# Any number of senders are noticed.
SENSING = Needs(
    ("cd", "strong-cd", "beep", "beep-cd", "local"),
    lambda model: model.senses_senders or model.detects_collisions,
)
# A listener tells a message from a collision, and both from silence.
DETECTION = Needs(
    ("cd", "strong-cd"), lambda model: model.detects_collisions and model.carries_payloads
)
# Nothing collides, and a device hears all its neighbours in one round.
EXCHANGES = Needs(("local",), lambda model: model.exchanges)
# Senders and listeners alike tell none, one and several senders apart.
TERNARY = Needs(("strong-cd",), lambda model: DETECTION.can_run(model) and model.informs_senders)
# Senders and listeners alike notice any neighbour that sends.
FEEDBACK = Needs(
    ("strong-cd", "beep-cd"), lambda model: SENSING.can_run(model) and model.informs_senders
)
