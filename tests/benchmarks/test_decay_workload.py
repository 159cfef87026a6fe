"""The benchmark compares like with like. Nothing here is timed."""

import runpy

import pytest

from benchmarks.decay_workload import OURS, RIVALS
from support.graphs import SHARED


def outcome(build):
    awake, served = build(6, 4)()
    return awake, sorted(served)


@pytest.mark.parametrize("rival", RIVALS)
@pytest.mark.parametrize("ours", ["rounds", "windows"])
def test_both_simulators_hear_the_same(rival, ours):
    assert outcome(RIVALS[rival]) == outcome(OURS[ours])


@pytest.mark.skipif(not (SHARED / "peer_decay.py").exists(), reason="../shared is absent")
def test_the_workload_is_the_one_that_the_targets_name():
    peer = runpy.run_path(str(SHARED / "peer_decay.py"))
    tally = peer["Tally"]()
    peer["build_reference"](6, 4, tally)()
    assert (tally.awake, sorted(tally.served)) == outcome(OURS["windows"])
