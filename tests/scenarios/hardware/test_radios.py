"""Joules, seconds and bytes, against sums by hand and a real encoder."""

import enum
from dataclasses import dataclass
from fractions import Fraction

import cbor2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from radionet.devices.sizes import Scales
from radionet.scenarios import load_run, report, run, sweep
from support.running import radionet

PROGRAM = """\
async def program(device):
    if device.input:
        await device.window(1000, transmit={0: "abc", 1: "abc", 2: bytes(200)})
    else:
        await device.window(10, listen=True)
"""
PROFILE = "volts = 2\nslot_ms = 500\ntransmit_ma = 30\nlisten_ma = 10\nsleep_ua = 100\n"


@pytest.fixture
def small(write):
    program, inputs = write("small.py", PROGRAM), write("inputs.json", '{"0": true}')
    return lambda **options: run(str(program), "path:n=2", inputs=inputs, **options)


def test_a_small_programs_joules_by_hand(small, write):
    result = small(radio=write("mine.toml", PROFILE))
    # 2 V for 0.5 s is 1 mJ for each mA. The listener sleeps on until round 1,000.
    sender, listener = (3 * 30 + 997 * 0.1) / 1000, (10 * 10 + 990 * 0.1) / 1000
    assert [device.joules for device in result.devices.values()] == pytest.approx(
        [sender, listener]
    )
    assert [(d.transmitted, d.listened) for d in result.devices.values()] == [(3, 0), (0, 10)]
    assert result.radio.model_dump() == {
        "name": "mine",
        "seconds": 500,
        "joules": pytest.approx({"max": 0.199, "mean": 0.19435, "total": 0.3887}),
        "asleep_share": pytest.approx(0.1987 / 0.3887),
    }


def test_a_device_draws_nothing_before_its_start_or_after_its_death(small, write):
    radio = write("mine.toml", PROFILE)
    assert small(radio=radio, crash="0@100").devices["0"].joules == pytest.approx(0.09 + 0.0097)
    assert small(radio=radio, wake_within=50).devices["0"].joules == pytest.approx(0.1897)


@pytest.mark.parametrize(
    ("name", "joules"),
    [
        ("cc2420", 3.0 * 0.01 * (3 * 17.4e-3 + 997 * 20e-6)),
        ("nRF52840", 3.0 * 0.0025 * (3 * 4.8e-3 + 997 * 1.5e-6)),
        ("sx1262", 3.3 * 0.1 * (3 * 118e-3 + 997 * 0.6e-6)),
    ],
)
def test_the_shipped_profiles(small, name, joules):
    assert small(radio=name).devices["0"].joules == pytest.approx(joules)


def test_the_costs_reach_the_summary_the_folder_and_the_report(small, tmp_path):
    out = radionet("run", "sr", "path:n=3", "--radio", "cc2420", "--message-sizes").out
    assert all(
        words in out for words in ("Rounds transmitted", "On cc2420", "spent asleep", "CBOR")
    )
    result = small(radio="cc2420", message_sizes=True, trace="all", out=tmp_path / "run")
    assert (result.message_bytes.max, result.message_bytes.mean) == (202, (4 + 4 + 202) / 3)
    assert load_run(tmp_path / "run").result == result
    assert "On cc2420" in report(tmp_path / "run")[0].read_text("utf-8")


@pytest.mark.slow
def test_a_sweep_takes_a_profile_along(write, tmp_path):
    write("study/mine.toml", PROFILE)
    study = write("study/s.toml", 'problem = "sr"\ngraphs = "path:n=3"\nradio = "mine.toml"')
    (row,) = sweep(study, tmp_path / "out")
    alone = run("sr", "path:n=3", radio=tmp_path / "study/mine.toml").radio
    assert (row["joules_max"], row["seconds"]) == (alone.joules.max, alone.seconds)


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        (PROFILE.replace("volts = 2", ""), "'volts' is missing"),
        (PROFILE.replace("sleep_ua", "sleep_ma"), "did you mean 'sleep_ua'"),
        (PROFILE.replace("= 30", "= -30"), "'transmit_ma' cannot be -30"),
        (PROFILE.replace("= 30", "= true"), "'transmit_ma' cannot be True"),
        ("volts: 2", "not TOML"),
    ],
)
def test_a_bad_profile_gets_one_message(write, profile, message):
    status, _, err = radionet("run", "sr", "path:n=2", "--radio", write("r.toml", profile))
    assert (status, err.count("\n"), message in err) == (2, 1, True)


ATOMS = st.none() | st.booleans() | st.integers() | st.integers(-(2**200), 2**200) | st.binary()
ATOMS |= st.text(max_size=300) | st.floats(allow_nan=False, allow_infinity=False) | st.fractions()


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.recursive(ATOMS, lambda inner: st.lists(inner, max_size=30).map(tuple), max_leaves=12))
def test_sizes_are_those_of_an_encoder(payload):
    assert Scales().weigh(payload) == len(cbor2.dumps(payload))


def test_records_sets_and_shared_parts_are_weighed_as_arrays():
    @dataclass(frozen=True)
    class Pair:
        first: object
        second: object

    colour, tower = enum.Enum("Colour", {"RED": 300}).RED, ()
    payload = Pair(colour, frozenset({Fraction(1, 3)}))
    assert Scales().weigh(payload) == len(cbor2.dumps([300, [Fraction(1, 3)]]))
    for _ in range(100):
        tower = (tower, tower)
    assert Scales().weigh(tower) == 2**101 - 1
