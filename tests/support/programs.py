"""Small programs that several tests run."""

from support import discovery


async def one_round(device):
    return await (device.transmit(None) if device.input else device.listen())


ECHO = """\
from radionet.devices import Message

async def program(device):
    print("noise")
    if device.input is not None:
        return await device.transmit(device.input)
    feedback = await device.listen()
    device.log.info("heard", what=feedback, odd={1.5, float("nan")}, node="mine")
    return feedback.payload if isinstance(feedback, Message) else None

async def broken(device):
    await device.sleep(5)
    return 1 / 0

async def tuned(device, epsilon=0.5):
    return epsilon

def plain(device):
    return 1
"""
DISCOVERY = f"{discovery.__file__}:discovery"


async def echo(device):
    return device.input


async def relay(device):
    with device.phase("wait"):
        heard = await device.window(10, transmit={1: "ping"}, listen=True, until_message=True)
    if heard:
        await device.transmit(heard.first.payload)
    return heard.collisions
