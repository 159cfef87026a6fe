import asyncio
import shlex

import pytest

from radionet.scenarios.testing import hunt
from support.running import radionet


@pytest.fixture
def find():
    """Hunts, and expects a failure."""

    async def find_one(*arguments, runs=60, **options):
        with pytest.raises(AssertionError) as caught:
            await hunt(*arguments, runs=runs, **options)
        return caught.value.result

    return find_one


@pytest.fixture
def repeat():
    """The JSON of a command that a hunt printed."""

    async def run_command(command):
        return (await asyncio.to_thread(radionet, *shlex.split(command)[1:], "--json")).json

    return run_command
