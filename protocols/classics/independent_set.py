"""Maximal independent set: the choice of a method for the model."""

from typing import Literal, TypeAlias

from ...devices import Device
from ..maths.constants import failure_or_default
from ..models import EXCHANGES, FEEDBACK, SIGNALS
from .set_by_beeps import by_feedback, by_ranks
from .set_by_exchanges import by_luby, by_sleeping

Method: TypeAlias = Literal["auto", "ranks", "feedback", "luby", "sleeping"]
NEEDS = {
    "auto": SIGNALS,
    "ranks": SIGNALS,
    "feedback": FEEDBACK,
    "luby": EXCHANGES,
    "sleeping": EXCHANGES,
}


async def independent_set(
    device: Device,
    *,
    method: Method = "auto",
    cd: bool | None = None,
    wait: bool = True,
    failure_probability: float | None = None,
) -> bool:
    """Every device learns whether it is a member. No two members are neighbours, and all others
    are next to one.

    "auto" is "luby" in `local`, "feedback" in `beep-cd` and `strong-cd`, and else "ranks".
    `cd` chooses "ranks", and demands or forgoes collision detection for it.
    Without `wait` a device returns as soon as it is done.
    """
    failure = failure_or_default(failure_probability, device.n)
    if method not in NEEDS:
        raise ValueError(f"method must be one of {', '.join(map(repr, NEEDS))}, not {method!r}")
    if method == "auto" and cd is None:
        fitting: list[Method] = ["luby", "feedback", "ranks"]
        method = next(each for each in fitting if NEEDS[each].can_run(device.model))
    if method in ("auto", "ranks"):
        is_member, end = await by_ranks(device, failure, cd)
    elif cd is not None:
        raise ValueError(f"cd is for the method 'ranks', not {method!r}: leave it out")
    else:
        NEEDS[method].require(device, f"independent_set by the method {method}")
        decide = {"feedback": by_feedback, "luby": by_luby, "sleeping": by_sleeping}[method]
        is_member, end = await decide(device, failure)
    if wait:
        await device.sleep_until(end)
    return is_member
