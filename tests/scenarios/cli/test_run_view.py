from support.running import radionet


def test_a_failure_is_printed_once():
    _, out, err = radionet("run", "diameter", "path:n=9", "--max-rounds", 50)
    assert (out + err).count("passed the limit") == 1


def test_devices_that_all_return_none_do_not_disagree(write):
    out = radionet("run", write("p.py", "async def program(d): ..."), "path:n=3").out
    assert "3 devices returned None" in out
