"""For tests that force a step of `lean` or `gather` to try again."""

from contextlib import contextmanager
from unittest.mock import patch

import pytest

from radionet.protocols.tree import epochs, hub_list

both = pytest.mark.parametrize("variant", ["lean", "gather"])


def retries(log, key):
    return sorted({row[key] for row in log.named("retry") if key in row})


@contextmanager
def changed(module, **values):
    plans = (
        hub_list.plan_passes,
        epochs.plan_epochs,
        epochs.components_pace,
        epochs.hubs_pace,
        epochs.network_pace,
    )
    with patch.multiple(module, **values):
        for plan in plans:
            plan.cache_clear()
        yield
    for plan in plans:
        plan.cache_clear()
