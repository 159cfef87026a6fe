import asyncio
import gc
import os
import random
import re
import time
from functools import partial
from random import random as coin

import networkx as nx
import numpy as np
import pytest

from radionet.channel import MistakeWarning, SimulationError, simulate_blocking
from radionet.channel.mistakes.telling import is_own
from radionet.devices import SILENCE, Message
from radionet.scenarios.testing import drive

pytestmark = pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")
simulate = partial(simulate_blocking, nx.star_graph(3), inputs={0: True})
BEEP = "beep"


async def global_random(device):
    return random.randint(1, 1)  # here


async def imported_random(device):
    return all(coin() < 1 for _ in "ab")  # here


async def numpys_random(device):
    return int(np.random.rand() < 1)  # here


async def local_import(device):
    import numpy.random

    return numpy.random.rand() < 1  # here


async def asyncio_sleep(device):
    await asyncio.sleep(0.001)  # here
    return device.round + 1


def helper():
    time.sleep(0.001)  # here


async def time_sleep(device):
    helper()
    return device.round + 1


async def bare_phase(d):
    d.phase(str(1))  # here
    return 1


async def comparison(device):
    feedback = await (device.transmit(BEEP) if device.input else device.listen())
    return not feedback == BEEP and feedback != BEEP  # noqa: SIM201  # here


async def kept_action(device):
    heard = device.listen()  # here
    return not isinstance(heard, Message)


class Protocol:
    def __init__(self, device):
        self.device = device

    async def run(self):
        self.device.transmit(self.device.id)  # here
        return 1


async def dropped_action(device):
    return await Protocol(device).run()


def line_of(text):
    with open(__file__, encoding="utf-8") as file:
        return file.readlines()[int(re.search(r"test_mistakes.py, line (\d+)", text)[1]) - 1]


@pytest.mark.parametrize(
    ("program", "code", "cure"),
    [
        (global_random, "randint", "Python's global random .* use device.rng"),
        (imported_random, "coin", "use device.rng"),
        (numpys_random, "np.random", "NumPy's global random .* use device.rng"),
        (local_import, "numpy.random", "use device.rng"),
        (asyncio_sleep, "asyncio", "asyncio.sleep passes no rounds.*await device.sleep"),
        (time_sleep, "time.sleep", "time.sleep passes no rounds.*await device.sleep"),
        (bare_phase, "phase", "with device.phase"),
        (comparison, "BEEP", r"== Message\('beep'\)"),
        (kept_action, "listen", "await device.listen"),
        (dropped_action, "transmit", "await device.transmit"),
    ],
)
def test_a_mistake_is_told_once_a_run_with_its_line_and_the_run_goes_on(program, code, cure):
    for _ in range(2):
        with pytest.warns(MistakeWarning, match=cure) as caught:
            assert simulate(partial(program)).outputs == dict.fromkeys(range(4), 1)
        (text,) = [str(each.message) for each in caught if each.category is MistakeWarning]
        assert code in line_of(text) and "# here" in line_of(text)


@pytest.mark.filterwarnings("error")
def test_a_correct_program_gets_no_warning():
    def action(device):
        planned = device.listen()
        return planned

    async def program(device, time=None):
        own = random.Random(device.rng.random())
        np.random.default_rng(own.getrandbits(64)).random()
        phase = device.phase("a")
        with phase, device.phase("b"):
            pending = device.transmit(BEEP) if device.input else device.listen()
            feedback = await pending
        await device.sleep(
            len([own.random()]),
        )
        await action(device)
        if time is not None:
            time.sleep(random.random())
        return feedback == Message(BEEP), feedback != SILENCE, feedback in (None, ("beep",))

    assert simulate(program).outputs[1] == (True, True, True)
    assert Message(1) != 1 and {Message(1): 2}[(1,)] == 2


def test_a_program_that_compares_often_soon_does_so_at_full_speed():
    async def program(device):
        assert all(Message(number) == Message(number) for number in range(1000))
        return Message.__eq__

    assert set(simulate(program).outputs.values()) == {tuple.__eq__}


async def payload_of_silence(device):
    return (await device.listen()).payload  # here


async def unpacked_silence(device):
    (payload,) = await device.listen()  # here
    return payload


async def payload_of_a_coroutine(device):
    return device.listen().payload  # here


@pytest.mark.parametrize(
    ("program", "cure"),
    [
        (payload_of_silence, "is SILENCE, which has no payload.*isinstance"),
        (unpacked_silence, "SILENCE or COLLISION.*isinstance"),
        (payload_of_a_coroutine, "put `await` before"),
    ],
)
def test_an_error_about_feedback_names_the_line_and_the_cure(program, cure):
    with pytest.raises(SimulationError, match=cure) as caught:
        simulate(program)
    assert "# here" in line_of(str(caught.value)) and "NoMessage" not in str(caught.value)
    del caught
    gc.collect()  # or Python's own warning would come in some later test


async def test_a_scripted_device_is_told_too():
    with pytest.warns(MistakeWarning, match="never equal"):
        await drive(comparison, [Message(BEEP)])
    with pytest.raises(AttributeError, match="is SILENCE"):
        await drive(payload_of_silence)


@pytest.mark.filterwarnings("error")
def test_an_action_that_may_yet_be_awaited_and_a_phase_of_no_device_get_no_warning():
    class Moon:
        def phase(self, number):
            pass

    def in_a_tuple(device):
        action = device.listen()
        return action, 1

    async def turn(state):
        state.phase(2)

    async def program(device):
        await in_a_tuple(device)[0]
        listed = device.listen()
        for each in [listed]:
            await each
        aliased = device.sleep(1)
        other = aliased
        if other is not None:
            await other
        x = device.listen()
        await x
        await turn(Moon())
        return device.round

    assert simulate(program).outputs[0] == 4


def test_the_search_for_mistakes_runs_none_of_the_users_code():
    class Nosy(type):
        def __getattribute__(cls, name):
            touched.append(name)
            return super().__getattribute__(name)

    class Table(dict, metaclass=Nosy):
        def __call__(self):
            return 1

        def __getattr__(self, name):
            touched.append(name)
            raise KeyError(name)

    touched, table = [], Table()

    async def program(device):
        return table() + random.randint(0, 0)  # here

    with pytest.warns(MistakeWarning, match="global random") as caught:
        assert simulate(program).outputs[0] == 1
    assert not touched and "# here" in line_of(str(caught[0].message))


def test_a_library_of_another_environment_is_not_the_users():
    assert is_own(__file__)
    assert not is_own(os.path.join(os.sep, "elsewhere", "site-packages", "library.py"))
