import os
import sys
import time
from contextlib import closing
from functools import partial

import pytest

from radionet.scenarios.common import clean_process
from radionet.scenarios.common.clean_process import (
    CleanProcess,
    JobFailed,
    JobTimedOut,
    NotBegun,
    ProcessDied,
)


@pytest.mark.parametrize("fork", {clean_process.CAN_FORK, False})
def test_no_job_reaches_the_next_however_it_ends(monkeypatch, fork):
    monkeypatch.setattr(clean_process, "CAN_FORK", fork)
    with closing(CleanProcess(int)) as clean:
        clean.call(partial(sys.setrecursionlimit, 4321))
        clean.call(partial(print, "noise", flush=True))
        with pytest.raises(JobTimedOut):
            clean.call(partial(time.sleep, 60), 0.1)
        with pytest.raises(ProcessDied, match="status 3"):
            clean.call(partial(os._exit, 3))
        with pytest.raises(JobFailed, match="ValueError"):
            clean.call(partial(int, "x"))
        with pytest.raises(NotBegun, match="ValueError"):
            clean.load_and_call(partial(int, "x"))
        slow_load = partial(eval, "__import__('time').sleep(0.6) or int")
        assert clean.load_and_call(slow_load, 0.5) == 0
        assert clean.call(sys.getrecursionlimit) == 1000
    with pytest.raises(JobFailed, match="called off"):
        clean.call(int)
