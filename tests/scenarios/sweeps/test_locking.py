import errno
import os
import socket

import pytest

from radionet.scenarios import InputError, sweep
from radionet.scenarios.sweeps import sweep as sweeping
from support.running import linux


@linux
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK])
@pytest.mark.slow
def test_a_sweep_without_flock_resumes_or_names_its_lock(monkeypatch, tmp_path, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr("fcntl.flock", refuse)
    monkeypatch.setattr(sweeping, "default_plots", lambda rows, asked: [])
    study, lock = {"problem": "sr", "graphs": "path:n=2"}, tmp_path / ".owner"
    for owner in (f"{socket.gethostname()} {os.getpid()}", "another-host 1"):
        lock.write_text(owner)
        with pytest.raises(InputError, match=f"another sweep.*remove {lock}"):
            sweep(study, tmp_path)
    lock.write_text(f"{socket.gethostname()} {2**22 + 1}")  # above any process of Linux's
    assert (len(sweep(study, tmp_path)), lock.exists()) == (1, False)
