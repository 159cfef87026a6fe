from radionet.scenarios.cli.sweep_view import show_sweep
from support.sweeps import row


def test_a_mean_says_when_it_rests_on_only_some_of_the_runs(capsys):
    known = {"max_degree": 2, "radionet_version": "1", "status": "correct"}
    show_sweep([row(**known, **{"metric.delay": delay}) for delay in (3.0, None, 3.0)], "out")
    assert "3 ± 0 (2 runs)" in capsys.readouterr().out
