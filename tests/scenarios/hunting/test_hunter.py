"""Planted faults are found, and shrunk to a graph that is the smallest by a short argument."""

import warnings

import networkx as nx
import pytest
from scipy.stats import binomtest

from radionet.channel import MistakeWarning
from radionet.scenarios import InputError, Scenario, load_graph, load_run
from radionet.scenarios.hunting import trials
from radionet.scenarios.testing import hunt
from support import planted
from support.running import EXHAUSTIVE

slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("scenario", "options", "smallest", "message"),
    [
        (planted.hidden_terminal, {}, nx.path_graph(3), "a listener got no data"),
        (planted.tie, {}, nx.cycle_graph(4), "two parents tie"),
        (planted.counting, {}, nx.star_graph(11), "counted 10 neighbours"),
        (planted.counting, {"loss": 0.2, "up_to": 10}, nx.path_graph(2), "counted 0 neighbours"),
        (planted.waiting, {}, nx.cycle_graph(4), "the run does not end"),
        pytest.param(planted.odd_cycle, {}, nx.cycle_graph(3), "one colour", marks=slow),
        pytest.param(planted.rare, {"runs": 3000}, nx.star_graph(3), "counted 4", marks=EXHAUSTIVE),
    ],
    ids=["hidden terminal", "tie", "degree", "loss", "no end", "odd cycle", "rare"],
)
async def test_a_planted_fault_is_shrunk_to_a_smallest_graph_and_its_command_repeats_it(
    find, repeat, monkeypatch, scenario, options, smallest, message
):
    monkeypatch.setattr(trials, "MOST_ACTIONS", 100)
    found = await find(scenario, **options)
    assert nx.is_isomorphic(load_graph(found.graph), smallest)
    assert (found.n, found.edges) == (len(smallest), smallest.number_of_edges())
    assert message in found.message and found.graph.startswith("edges:") and found.failures
    again = await repeat(found.command)
    assert (again["correct"], again["seed"], again["n"]) == (False, found.seed, found.n)
    assert again["failure"]["message"] == found.message or "--max-rounds" in found.command


async def test_the_fault_under_loss_is_none_without_loss_and_the_hunt_says_what_it_tried():
    tried = await hunt(planted.counting, up_to=4, runs=40)
    assert (tried.found, tried.runs, tried.all_up_to, tried.largest) == (False, 40, 4, 4)
    assert "every connected graph of up to 4 nodes." in str(tried)
    few = await hunt(planted.counting, up_to=9, runs=20)
    assert few.all_up_to < 4 and "some graphs of up to 9 nodes" in str(few)


async def test_the_same_arguments_give_the_same_hunt_and_another_seed_another(find):
    first, second, other = [
        await find(planted.counting, up_to=3, loss=0.3, seed=seed) for seed in (1, 1, 500)
    ]
    assert first == second and first.seed < 500 <= other.seed


async def test_the_rate_is_measured_on_seeds_that_were_not_used_before(find, monkeypatch):
    seeds, attempt = [], trials.Trials.attempt

    def noted(self, case, **options):
        seeds.append(case.options.seed)
        return attempt(self, case, **options)

    monkeypatch.setattr(trials.Trials, "attempt", noted)
    found = await find(planted.counting, "path:n=2", loss=0.3, runs=1000)
    assert found.trials == len({*seeds[-100:]} - {*seeds[:-100]}) == 100
    assert found.interval == pytest.approx(binomtest(found.failures, 100).proportion_ci())
    assert abs(found.failures - 100 * (1 - 0.7**2)) < 20  # four standard deviations


async def test_an_error_is_found_with_its_traceback_and_no_check(find):
    found = await find(planted.dividing)
    assert found.n == 4 and "ZeroDivisionError" in found.message
    assert found.traceback.count("File") == 1 and "only errors" in found.notes[-1]


async def test_a_hunt_with_no_check_warns_that_it_could_find_only_errors():
    with pytest.warns(UserWarning, match="only errors"):
        await hunt(planted.dividing, up_to=3, runs=5)


async def test_a_loop_that_never_awaits_is_found_with_its_line(find):
    found = await find(planted.spinning, up_to=3, patience=0.05)
    assert found.graph == "edges:0-1,1-2" and found.failures == found.trials > 0
    assert "planted.py, line" in found.message and "with no action" in found.message


async def test_a_long_run_is_no_failure_with_a_limit_of_its_own(monkeypatch):
    monkeypatch.setattr(trials, "MOST_ACTIONS", 1)
    assert not (await hunt(planted.tie, "path:n=3", runs=2, max_rounds=1000)).found


@slow
async def test_knowledge_that_is_not_local_is_found_only_with_the_audit(find, repeat):
    with pytest.warns(UserWarning, match="only errors"):
        await hunt(planted.sharing, runs=10)
    found = await find(planted.sharing, audit=True, up_to=2)
    assert found.graph == "edges:0-1" and "locality audit" in found.message
    assert not (await repeat(found.command))["audit"]["passed"]


@slow
async def test_what_earlier_runs_left_behind_does_not_make_a_false_small_case(find, repeat, write):
    code = "seen = []\nasync def program(d):\n    seen.append(d.id)\n    assert len(seen) < 3\n"
    found = await find(write("keeps.py", code), up_to=4, runs=20)
    assert found.n == 3 and "keeps something" in found.notes[-1]
    assert (await repeat(found.command))["status"] == "failed"


async def test_a_failure_that_does_not_repeat_is_still_reported(find, monkeypatch):
    monkeypatch.setattr(planted, "seen", None)  # which a new copy of the file does not have
    found = await find(planted.sharing, up_to=2, runs=5)
    assert "did not come again" in found.notes[-1]


async def test_a_mistake_is_told_once():
    async def program(device):
        device.phase("a")

    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        await hunt(Scenario(program, check=lambda graph, result: None), runs=5)
    assert [each.category for each in told] == [MistakeWarning]


async def test_the_run_that_was_found_is_stored(find, tmp_path):
    found = await find(planted.tie, "cycle:n=4", out=tmp_path, trace="all")
    stored = load_run(tmp_path).result
    assert (stored.seed, stored.status, stored.trace.complete) == (found.seed, "wrong", True)
    with pytest.raises(InputError, match="--out"):
        await hunt(planted.tie, out=tmp_path)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 0}, "--runs cannot be 0"),
        ({"up_to": 2.5}, "--up-to cannot be 2.5"),
        ({"up_to": 10**9}, "at most"),
        ({"patience": 0}, "--patience"),
        ({"range": 2}, "--range says how to read a GRAPH"),
        ({"trace": "all"}, "give --out"),
        ({"tabel": 3}, "did you mean 'table'"),
        ({"crash": "gw@1", "up_to": 3}, "no graph of up to 3 nodes can be run: .*no node 'gw'"),
        ({"graph": "path:n=3", "jam": "gw"}, "no node 'gw'"),
    ],
)
async def test_bad_input_gets_its_cure(options, message):
    with pytest.raises(InputError, match=message):
        await hunt(planted.counting, **options)
