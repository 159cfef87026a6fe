import pytest

from radionet.devices.log import NO_LOG, Log


@pytest.mark.parametrize(
    ("given", "event"),
    [
        (("heard %s", 3), "heard 3"),
        (("heard %s", (3, 4)), "heard (3, 4)"),
        (("heard %(count)d", {"count": 3}), "heard 3"),
        (("heard", 3, "times"), "heard 3 times"),
        (("100%",), "100%"),
    ],
)
def test_arguments_fill_the_events_name(given, event):
    events = []
    Log(lambda *told: events.append(told)).info(*given, args=1)
    NO_LOG.info(*given)
    assert events == [("info", event, {"args": 1})]
