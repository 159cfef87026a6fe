"""Joules, seconds and bytes, against sums by hand and a real encoder."""

import enum
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

import cbor2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from radionet.channel import Model
from radionet.devices import Message
from radionet.devices.sizes import Scales
from radionet.scenarios import load_run, report, run, sweep
from radionet.scenarios.hardware.profiles import load_radio
from support.running import radionet

PROGRAM = """\
async def program(device):
    if device.input:
        await device.window(1000, transmit={0: "abc", 1: "abc", 2: bytes(200)})
    else:
        await device.window(10, listen=True)
"""
PROFILE = "volts = 2\nslot_ms = 500\ntransmit_ma = 30\nlisten_ma = 10\nsleep_ua = 100\n"
AIRTIME = "bit_rate_kbps = 2\nframe_bytes = 100\noverhead_bytes = 6\nidle_listen_ms = 20\n"
LORA = "frame_bytes = 255\noverhead_bytes = 0\nidle_listen_ms = 6\nlora_preamble = 8\n"
LORA += "lora_spreading_factor = 7\nlora_bandwidth_khz = 125\n"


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


def test_a_small_programs_airtime_by_hand(small, write):
    result = small(radio=write("mine.toml", PROFILE + AIRTIME), battery_mah=10)
    # A byte takes 4 ms. "abc" is 4 + 6 bytes. The 202 bytes take three frames, so 220 bytes.
    on_air, idle = 2 * 0.04 + 0.88, 7 * 0.02
    seconds = 999 * 0.5 + 0.88  # the long message stretches its round
    sender = 2 * (30 * on_air + 0.1 * (seconds - on_air)) / 1000
    listener = 2 * (10 * (on_air + idle) + 0.1 * (seconds - on_air - idle)) / 1000
    total = sender + listener
    assert result.radio.airtime.model_dump() == {
        "joules": pytest.approx({"max": sender, "mean": total / 2, "total": total}),
        "radio_seconds": pytest.approx({"max": 1.1, "mean": 1.03, "total": 2.06}),
        "frames": {"max": 5, "mean": 2.5, "total": 5},
        "seconds": pytest.approx(seconds),
        "frame_bytes": 100,
        "largest_bytes": 202,
    }
    assert result.devices["1"].airtime_joules == pytest.approx(listener)
    assert result.radio.joules.max == pytest.approx(0.199)
    # 10 mAh at 2 V are 72 J.
    assert result.radio.battery_days == pytest.approx(72 / sender * seconds / 86_400)


@pytest.mark.parametrize("sizes", list(permutations([150, 200, 250])))
def test_the_longest_message_of_a_round_sets_its_length_whoever_sends_it(write, sizes):
    async def program(device):
        await device.transmit(bytes(device.input))

    radio = write("mine.toml", PROFILE + AIRTIME)
    result = run(program, "path:n=3", inputs=dict(enumerate(sizes)), radio=radio)
    assert result.radio.airtime.seconds == pytest.approx((252 + 3 * 6) * 0.004)


@pytest.mark.parametrize("medium", ["fast", "literal"])
def test_a_round_lasts_as_long_as_its_busiest_radio(write, medium):
    async def program(device):
        await device.exchange("abc")
        await device.sleep()

    radio = write("mine.toml", PROFILE + AIRTIME)
    airtime = run(program, "star:n=20", model="local", radio=radio, medium=medium).radio.airtime
    # The hub sends one message and receives 19, of 40 ms each.
    assert (airtime.radio_seconds.max, airtime.seconds) == pytest.approx((0.8, 0.8 + 0.5))


def test_so_it_does_if_a_model_delivers_more_than_anybody_sent(small, write):
    class Doubling(Model):
        def hear(self, node, sent):
            return Message((*sent.values(),) * 2)

    result = small(radio=write("mine.toml", PROFILE + AIRTIME), model=Doubling())
    assert result.radio.airtime.seconds == pytest.approx(999 * 0.5 + (405 + 5 * 6) * 0.004)


def test_no_battery_is_empty_sooner_than_that_of_a_radio_that_never_sleeps():
    radio = run(
        "independent-set", "star:n=300", model="local", radio="cc2420", battery_mah=2500
    ).radio
    assert radio.airtime.radio_seconds.max <= radio.airtime.seconds
    assert radio.battery_days >= 2500 / 18.8 / 24


def test_a_lost_message_is_an_idle_listen_and_the_dead_sleep_through_no_long_round(small, write):
    radio = write("mine.toml", PROFILE + AIRTIME)
    assert small(radio=radio, loss=1).devices["1"].radio_seconds == pytest.approx(10 * 0.02)
    dead = small(radio=radio, crash="1@2").devices["1"]
    assert dead.airtime_joules == pytest.approx(2 * (10 * 0.08 + 0.1 * (1 - 0.08)) / 1000)


def test_an_exchange_pays_for_each_message_either_way(write):
    async def program(device):
        others = await device.exchange("abc")
        await device.exchange(to=dict.fromkeys(others, "abc"))
        await device.exchange(to={})

    radio = write("mine.toml", PROFILE + AIRTIME)
    hub = run(program, "star:n=4", model="local", radio=radio).devices["0"]
    assert hub.radio_seconds == pytest.approx((1 + 3 + 3 + 3) * 0.04 + 0.02)


@pytest.mark.parametrize(
    ("factor", "size", "milliseconds"),
    [(7, 20, 56.576), (7, 38, 82.176), (9, 38, 267.264), (12, 38, 1974.272)],
)
def test_lora_takes_the_published_times(factor, size, milliseconds):
    profile = load_radio("sx1262").profile.model_copy(update={"lora_spreading_factor": factor})
    assert profile.on_air(size) == (pytest.approx(milliseconds / 1000), 1)
    assert profile.on_air(255 + size) == (
        pytest.approx(profile.on_air(255)[0] + milliseconds / 1000),
        2,
    )


@pytest.mark.parametrize("bit_rate", ["", "bit_rate_kbps = 5.47\n"])
def test_lora_has_other_coding_rates_and_needs_no_bit_rate(write, bit_rate):
    path = write("lora.toml", PROFILE + LORA + bit_rate + 'lora_coding_rate = "4/7"')
    profile = load_radio(str(path)).profile
    assert profile.has_airtime and profile.on_air(127) == (pytest.approx(0.285952), 1)


def test_a_receiver_that_is_always_on_has_both_lifetimes(write):
    program = write("on.py", "async def program(d):\n await d.window(1000, listen=True)")
    _, out, err = radionet("run", program, "path:n=2", "--radio", "sx1262", "--battery-mah", 2500)
    days = 2500 / 4.6 / 24
    assert f"in 370 days by airtime, or in {days:.1f} days by whole slots." in " ".join(out.split())
    assert "--battery-joules" not in err


@pytest.mark.parametrize(("mah", "way"), [(0.01, "airtime"), (0.025, "whole slots")])
def test_a_run_that_outlasts_its_battery_gets_a_note(small, write, mah, way):
    # The worst device uses 0.157 J by airtime, and 0.199 J by whole slots. A mAh is 7.2 J.
    radio = write("mine.toml", PROFILE + AIRTIME)
    (note,) = small(radio=radio, battery_mah=mah).notes
    assert f"J by {way}" in note and f"--battery-joules {7.2 * mah:g} " in note
    assert small(radio=radio, battery_mah=0.028).notes == []


@pytest.mark.parametrize(("size", "frames"), [(116, "1 frame."), (117, "2 frames")])
def test_the_summary_names_the_size_from_which_a_message_takes_two_frames(write, size, frames):
    program = write("p.py", f"async def program(d):\n await d.transmit(bytes({size - 2}))")
    out = radionet("run", program, "path:n=1", "--radio", "cc2420", "--message-sizes").out
    out = " ".join(out.split())
    assert f"at most {size} bytes" in out and "frame holds 116" in out and frames in out
    assert ("--max-bytes 116 allows only one" in out) == (size > 116)


def test_a_full_frame_of_ieee_802_15_4_takes_4_26_ms():
    assert load_radio("cc2420").profile.on_air(116) == (pytest.approx(0.004256), 1)


@pytest.mark.filterwarnings("ignore:device .* never runs")
def test_a_device_that_dies_before_it_wakes_has_no_joules_and_not_fewer(small):
    device = small(radio="cc2420", crash="1@0", wake_within=10**6).devices["1"]
    assert (device.joules, device.airtime_joules) == (0, 0)


def test_a_battery_needs_a_radio():
    status, _, err = radionet("run", "sr", "path:n=2", "--battery-mah", "10")
    assert status == 2 and "give --radio too" in err


def test_a_device_draws_nothing_before_its_start_or_after_its_death(small, write):
    radio = write("mine.toml", PROFILE)
    assert small(radio=radio, crash="0@100").devices["0"].joules == pytest.approx(0.09 + 0.0097)
    assert small(radio=radio, wake_within=50).devices["0"].joules == pytest.approx(0.1897)


@pytest.mark.parametrize(
    ("name", "joules"),
    [
        ("cc2420", 3.0 * 0.01 * (3 * 17.4e-3 + 997 * 20e-6)),
        ("nRF52840", 3.0 * 0.0025 * (3 * 6.4e-3 + 997 * 3.16e-6)),
        ("sx1262", 3.3 * 0.1 * (3 * 118e-3 + 997 * 0.6e-6)),
    ],
)
def test_the_shipped_profiles(small, name, joules):
    assert small(radio=name).devices["0"].joules == pytest.approx(joules)


def test_the_costs_reach_the_summary_the_folder_and_the_report(small, tmp_path):
    out = radionet("run", "sr", "path:n=3", "--radio", "cc2420", "--message-sizes").out
    assert all(
        words in out
        for words in ("Rounds transmitted", "On cc2420, by airtime", "spent asleep", "CBOR")
    )
    result = small(radio="cc2420", message_sizes=True, trace="all", out=tmp_path / "run")
    assert (result.message_bytes.max, result.message_bytes.mean) == (202, (4 + 4 + 202) / 3)
    assert load_run(tmp_path / "run").result == result
    assert "On cc2420" in report(tmp_path / "run")[0].read_text("utf-8")


@pytest.mark.slow
def test_a_sweep_takes_a_profile_along(write, tmp_path):
    write("study/mine.toml", PROFILE + AIRTIME)
    study = write("study/s.toml", 'problem = "sr"\ngraphs = "path:n=3"\nradio = "mine.toml"')
    (row,) = sweep(study, tmp_path / "out")
    alone = run("sr", "path:n=3", radio=tmp_path / "study/mine.toml").radio
    assert (row["joules_max"], row["seconds"]) == (alone.joules.max, alone.seconds)
    assert row["airtime_joules_max"] == alone.airtime.joules.max
    assert row["radio_seconds_max"] == alone.airtime.radio_seconds.max
    assert (tmp_path / "out/airtime-joules.png").exists()


@pytest.mark.parametrize(
    ("profile", "message"),
    [
        (PROFILE.replace("volts = 2", ""), "'volts' is missing"),
        (PROFILE.replace("sleep_ua", "sleep_ma"), "did you mean 'sleep_ua'"),
        (PROFILE.replace("= 30", "= -30"), "'transmit_ma' cannot be -30"),
        (PROFILE.replace("= 30", "= true"), "'transmit_ma' cannot be True"),
        ("volts: 2", "not TOML"),
        (PROFILE + AIRTIME.replace("= 20", "= 501"), "must fit its slot"),
        (PROFILE + "frame_bytes = 9", "needs bit_rate_kbps, overhead_bytes, idle_listen_ms"),
        (PROFILE + "lora_preamble = 9", "needs lora_spreading_factor, lora_bandwidth_khz, frame_"),
        (PROFILE + LORA.replace("125", "125000"), "should be in kHz"),
        (PROFILE + LORA + "lora_coding_rate = 7", "'4/5', '4/6', '4/7' or '4/8'"),
        (PROFILE + AIRTIME + "lora_preamble = 9", "needs lora_spreading_factor"),
        pytest.param("volts = " + "[" * 5000 + "]" * 5000, "levels deep", id="nested lists"),
        pytest.param("volts" + ".a" * 900 + " = 1", "levels deep", id="nested keys"),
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


@pytest.mark.parametrize("edge", [24, 2**8, 2**16, 2**32, 2**64])
def test_sizes_are_right_on_both_sides_of_each_longer_head(edge):
    numbers = (edge - 1, edge, -edge, -edge - 1)
    lengths = (edge - 1, edge) if edge < 2**32 else ()
    for payload in (*numbers, *zip(numbers), *map(bytes, lengths), *((0,) * n for n in lengths)):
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


def test_the_summary_names_the_frame_of_the_radio_in_use():
    out = radionet("run", "sr", "path:n=2", "--radio", "sx1262", "--message-sizes").out
    assert "A frame holds 255" in " ".join(out.split())


def test_a_node_on_the_mains_empties_no_battery():
    async def program(device):
        await device.window(100, listen=True if device.input else [0])

    options = {"radio": "cc2420", "battery_mah": 2500, "inputs": {0: True}}
    result = run(program, "path:n=2", mains="0", **options)
    runs = 2500 * 3.6 * 3 / result.devices["1"].joules
    assert result.radio.battery_runs == pytest.approx(runs)
    assert result.radio.battery_days_by_slots == pytest.approx(runs / 86_400)
    assert run(program, "path:n=2", **options).radio.battery_runs < runs / 50
