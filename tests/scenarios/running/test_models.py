"""Models through `radionet run`, studies, traces, the audit and the testing helpers."""

import networkx as nx
import pytest

from radionet import protocols
from radionet.channel import Model, Sinr
from radionet.devices import COLLISION, SILENCE, Message
from radionet.scenarios import InputError, load_run, run, sweep
from radionet.scenarios.testing import AuditError, assert_indistinguishable, audit, drive
from support.running import radionet

MINE = """
from radionet.channel import Model
from radionet.devices import Message

class Number(int):
    __slots__ = ()

class Additive(Model):
    def hear(self, node, sent):
        assert all(type(each) is Number for each in sent.values())  # the file is loaded once
        return Message(sum(sent.values()))

class Broken(Model):
    def hear(self, node, sent):
        return sent["nobody"]

class Needy(Additive):
    def __init__(self, gain):
        pass

async def program(device):
    if device.rng.random() < 0.5:
        return await device.transmit(Number(1))
    return (await device.listen()).payload
"""


class Loudest(Model):
    def hear(self, node, sent):
        return Message(max(sent.values()))


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)


async def mixed(device):
    """It uses all that it is told of the channel."""
    channel = device.rng.randrange(device.channels)
    if device.model.name == "local":
        return sorted(await device.exchange(device.max_bytes, channel=channel))
    if device.rng.random() < 0.5:
        return await device.transmit(None, channel=channel)
    return await device.listen(channel=channel)


def test_a_users_model_runs_from_its_file(mine):
    result = radionet("run", "mine.py", "clique:n=9", "--model", "mine.py:Additive", "--json").json
    outputs = list(result["outputs"].values())
    assert set(outputs) == {None, outputs.count(None)}


def test_a_broken_rule_shows_the_users_line(mine):
    status, out, err = radionet("run", "mine.py", "clique:n=9", "--model", "mine.py:Broken")
    assert status == 1 and "the model Broken raised KeyError" in out
    assert 'return sent["nobody"]' in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("diameter path:n=3 --model beep", "use no-cd, cd, sender-cd, strong-cd or local"),
        ("sr star:n=3 --model sinr", "needs each node's position"),
        ("sr grid:n=4 --model sinr:alfa=2", "no parameter 'alfa'"),
        ("sr grid:n=4 --model sinr:fading --loss-bound 0.1", "below the truth"),
        ("sr grid:n=4 --channels 0", "--channels"),
        ("sr grid:n=4 --model mine.py:Aditive", "did you mean 'Additive'"),
        ("sr grid:n=4 --model mine.py", "name one of Additive, Broken"),
        ("sr grid:n=4 --model mine.py:Needy", "gain"),
        ("sr grid:n=4 --model absent.py:X", "cannot read absent.py"),
    ],
)
def test_bad_input_gets_one_message(arguments, message, mine):
    status, out, err = radionet("run", *arguments.split())
    assert (status, out) == (2, "") and message in err


def test_a_message_over_the_limit_is_named_also_under_loss():
    result = run("diameter", "path:n=5", max_bytes=2, loss=0.1)
    assert "is over the limit of 2" in result.failure.message


def test_without_a_guarantee_there_is_one_note_and_the_check_decides():
    async def own(device):
        return await protocols.sr(device), await protocols.all_sr(device)

    status, _, err = radionet("run", "flood", "grid:n=9", "--model", "sinr")
    assert (status, err.count("no guarantee in the model sinr")) == (0, 1)
    result = run(own, "grid:n=9", model=Sinr(alpha=4))
    assert len(result.notes) == 1 and result.command.endswith("--model sinr:alpha=4 --seed 1")
    wrong = run("apx-sr", "clique:n=30", model=Loudest())
    assert wrong.status == "wrong" and "no guarantee" in wrong.notes[0]


def test_a_parameter_keeps_a_name_that_has_become_an_options():
    async def program(device, channels=None, max_bytes=0):
        await device.transmit("longer than that")
        return channels, max_bytes, device.channels

    assert run(program, "path:n=2", channels=4, max_bytes=3).answer == [4, 3, 4]
    assert run(program, "path:n=2", channels=[11, 26]).answer == [[11, 26], 0, 1]
    assert run(program, "path:n=2", channels=2, params={"channels": 5}).answer == [5, 0, 2]


def test_a_trace_names_the_sender_that_the_model_chose(tmp_path):
    async def program(device):
        return await (device.transmit(device.input, 1) if device.input else device.listen(1))

    def rows(model):
        graph = nx.star_graph(2)
        nx.set_node_attributes(graph, {0: (0, 0), 1: (5, 0), 2: (0, 1)}, "pos")
        options = {"model": model, "channels": 2, "inputs": {1: "1", 2: "2"}, "trace": "all"}
        run(program, graph, out=tmp_path / str(model), **options)
        return {row["node"]: row for row in load_run(tmp_path / str(model)).trace()}

    assert rows("sinr")["0"]["observer"] == {"sender": "2"}
    heard = rows("local")["0"]
    assert (repr(heard["observer"]["sender"]), heard["channel"]) == (heard["payload"], 1)
    assert rows(Loudest())["0"]["observer"] == {"senders": ["1", "2"]}
    assert rows("strong-cd")["1"]["heard"] == "message"


def test_a_jammers_beep_has_no_sender(tmp_path):
    run(lambda d: d.listen(), "path:n=2", model="beep", jam="0", trace="1", out=tmp_path / "b")
    (row,) = load_run(tmp_path / "b").trace()
    assert (row["heard"], row["observer"]) == ("message", {"jammed_by": ["0"]})


@pytest.mark.parametrize("model", ["local", pytest.param("beep-cd", marks=pytest.mark.slow)])
async def test_the_audit_replays_with_the_model_the_channels_and_the_limit(model):
    passed = await audit(nx.complete_graph(6), mixed, model=model, channels=2, max_bytes=9)
    assert len(passed.devices) == 6


@pytest.mark.slow
async def test_the_audit_notices_a_channel_chosen_by_shared_state():
    seen = []

    async def program(device):
        seen.append(device.id)
        await device.listen(channel=len(seen) - 1)

    with pytest.raises(AuditError, match="another channel"):
        await audit(nx.path_graph(2), program, channels=2)


async def test_a_script_answers_senders_and_exchanges():
    async def sender(device):
        heard = await device.window(3, transmit={0: "a", 2: "b"}, listen=True, channel=1)
        return [heard.at(0), heard.at(1), heard.at(2), await device.transmit("c")]

    script = [COLLISION, SILENCE, COLLISION]
    told = await drive(sender, script, model="strong-cd", channels=2)
    assert told.output == [*script, Message("c")]
    assert (told.energy, told.channels) == (4, {0: 1, 1: 1, 2: 1, 3: 0})
    assert (await drive(mixed, [{7: "x"}], model="local")).output == [7]


async def test_a_senders_feedback_tells_two_graphs_apart():
    async def program(device):
        await device.transmit(1)

    graphs = (nx.path_graph(2), nx.empty_graph(2))
    await assert_indistinguishable(*graphs, program, 0, model="cd")
    with pytest.raises(AssertionError, match="learns COLLISION"):
        await assert_indistinguishable(*graphs, program, 0, model="strong-cd")


@pytest.mark.slow
def test_a_study_has_a_list_of_models_and_leaves_out_what_cannot_run(mine, tmp_path):
    models = ["CD", "beep", Sinr(alpha=4), Loudest(), "mine.py:Broken"]
    plots = [{"name": "worth", "x": "model", "y": "energy_max"}]
    study = {"problem": ["bfs", "sr"], "graphs": "grid:n=4", "model": models, "plots": plots}
    rows = sweep(study, "out", workers=1)
    names = ["cd", "beep", "sinr:alpha=4", "(Loudest)", "mine.py:Broken"]
    assert [row["model"] for row in rows] == [*names, *names[:1], *names[2:]]
    assert "the model Broken raised" in rows[-1]["error"]
    assert (tmp_path / "out/worth.png").exists()
    with pytest.raises(InputError, match="sr cannot run in the model beep"):
        sweep(study | {"problem": "sr"}, "other")


AIR = """
from radionet.channel import Model
from radionet.devices import Message

class Air(Model):
    def __init__(self, speed, tag="x"):
        self.values = speed, tag

    def hear(self, node, sent, round):
        return Message((round.number, *self.values))

    def answer(self, node, payload, sent, round):
        return Message(round.number)

async def program(device):
    await device.sleep(3)
    return (await (device.transmit() if device.input else device.listen())).payload
"""


def test_a_model_in_a_file_takes_arguments_and_sees_the_round(write):
    file = write("air.py", AIR)
    result = run(file, "path:n=2", model=f"{file}:Air:speed=0.05,tag=a:b", inputs={0: True})
    assert result.outputs == {"0": 3, "1": [3, 0.05, "a:b"]}
    with pytest.raises(InputError, match="its arguments are speed, tag"):
        run(file, "path:n=2", model=f"{file}:Air:sped=1")


def test_a_bad_argument_of_a_model_is_one_line():
    status, _, err = radionet("run", "flood", "grid:n=4", "--model", "sinr:alpha=11")
    assert (status, err.count("\n"), "at most 10" in err) == (2, 1, True)
