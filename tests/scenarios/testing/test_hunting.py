import asyncio
import threading

import pytest

from radionet.scenarios.testing import hunt
from support import planted


async def test_the_error_has_the_graph_the_seed_and_the_command():
    with pytest.raises(
        AssertionError, match=r"(?s)edges:0-1,1-2,2-3,0-3\n  seed +\d.*radionet run"
    ):
        await hunt(planted.tie, "cycle:n=4", runs=1)


async def test_a_hunt_that_is_cancelled_ends_and_says_what_it_tried():
    job = asyncio.create_task(hunt(planted.counting, up_to=5, runs=10**9))
    while "radionet-watch" not in {thread.name for thread in threading.enumerate()}:
        await asyncio.sleep(0.01)
    job.cancel()
    with pytest.raises(asyncio.CancelledError, match="No failure in"):
        await job
    assert "radionet-watch" not in {thread.name for thread in threading.enumerate()}
