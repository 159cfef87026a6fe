"""Input past these limits is refused. docs/graphs.md states them."""

import os
import sys
from contextlib import suppress
from pathlib import Path

MAX_BYTES = 512 * 2**20
MAX_NODES = 5_000_000
MAX_EDGES = 20_000_000
MAX_NESTING = 100
MAX_CONTACTS = 5_000_000
MAX_SAMPLES = 10_000_000  # of positions over time
MAX_ROUNDS = 10**15  # a float counts them exactly

# Less than loading takes at its peak, so that no graph that would fit is refused.
BYTES_A_NODE, BYTES_AN_EDGE = 500, 300


def memory() -> float:
    """The bytes that this process may have, as far as the system says."""
    found = [float("inf")]
    if sys.platform != "win32":
        import resource

        found += [
            resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)
        ]
        found.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):  # a container's
        with suppress(OSError, ValueError):
            found.append(int(Path("/sys/fs/cgroup", name).read_text()))
    return min(limit for limit in found if limit > 0)
