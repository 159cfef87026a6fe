"""The pipeline that all problems and variants share."""

from collections.abc import Hashable
from typing import Any

from ...devices import Device
from ..local.parts import LEAST_LIMIT
from ..maths.components import Component, Vertex
from ..maths.constants import failure_or_default
from ..maths.estimator import check_epsilon
from ..models import MESSAGES, IfTooLong
from .along_tree import gather_along_tree
from .gather import gather
from .groundwork import lay_groundwork
from .lean import Lean
from .method import Method, Pairs, Partition, Publication
from .paper import Paper
from .problem import Problem, Variant

_PAPER = IfTooLong(
    "the variant paper needs long messages. Use lean or gather (--variant), which keep to any "
    f"limit from {LEAST_LIMIT}, or raise max_bytes (--max-bytes) or leave it out"
)
_IN_PARTS = IfTooLong(
    f"raise max_bytes (--max-bytes). This protocol keeps to any limit from {LEAST_LIMIT} "
    "if n and its bound are below 2³²"
)


async def solve(
    device: Device,
    problem: Problem,
    *,
    mark: Hashable = None,
    variant: Variant | None = None,
    genus: int = 0,
    failure_probability: float | None = None,
) -> Any:
    """Every device of a connected network gets the problem's answer.

    A device with a `mark` reaches the skeleton, with its mark and its whole component.
    The `variant` is by default "lean", and "tree" in the model `local`. All but "paper" keep
    to any limit on size from 64 bytes, also with long marks and answers.
    """
    MESSAGES.require(device, "this protocol")
    failure = failure_or_default(failure_probability, device.n)
    if variant is None:
        variant = "tree" if device.model.exchanges else "lean"
    with _PAPER if variant == "paper" else _IN_PARTS:
        if variant == "tree":
            return _answer(device, await gather_along_tree(device, problem, mark, failure))
        if variant == "gather":
            ground = await lay_groundwork(device, mark, failure)
            return _answer(device, await gather(device, ground, problem))
        method = _choose_method(device, problem, mark, variant, genus, failure)
        partition = await method.partition()
        if partition is None:
            return _answer(device, await method.gather(mark))
        me = Vertex(device.id, partition.neighbours, mark)
        with device.phase("components"):
            component = await method.learn_component(me)
            _log_component(device, component)
        with device.phase("hub-graph"):
            pairs = await _learn_pairs(method, partition, component)
        with device.phase("selection"):
            findings = await method.select(pairs, component)
        with device.phase("publication"):
            published = await method.publish(me, findings, component)
        return _answer(device, published)


def _choose_method(
    device: Device, problem: Problem, mark: Hashable, variant: str, genus: int, failure: float
) -> Method:
    if problem.total is not None and problem.total.epsilon is not None:
        check_epsilon(problem.total.epsilon)
    if genus < 0:
        raise ValueError(f"genus must be 0 or more, not {genus}")
    if variant == "paper":
        return Paper(device, problem, failure, genus)
    if variant == "lean":
        return Lean(device, problem, mark, failure)
    raise ValueError(f"variant must be 'lean', 'paper', 'gather' or 'tree', not {variant!r}")


async def _learn_pairs(method: Method, partition: Partition, component: Component | None) -> Pairs:
    if len(partition.hubs.order) < 2:
        return ()
    between_two = component is not None and component.type == 2 and not component.is_kept
    partners, pairs = await method.learn_pairs(component if between_two else None)
    if partition.is_hub:
        owned = tuple(other for owner, other in pairs if owner == method.device.id)
        method.device.log.info("partners", partners=partners, owns=owned)
    return pairs


def _answer(device: Device, published: Publication) -> Any:
    with device.phase("publication"):
        answer = published.answer
        # A table with an entry for each device, in each device's log, would be quadratic in size.
        is_long = isinstance(answer, tuple) and len(answer) > 100
        device.log.info("answer", answer=f"{len(answer)} entries" if is_long else answer)
    return answer


def _log_component(device: Device, component: Component | None) -> None:
    if component is not None:
        size, name = component.size, component.name
        hubs = component.hubs or None  # under a limit, not all members may hear of them
        device.log.info("component", type=component.type, size=size, name=name, hubs=hubs)
