"""The share of packets that each of Cooja's media delivers over a distance within its range."""

from collections.abc import Callable
from math import inf, isfinite, log10

import numpy as np

from ..draft import Draft
from ..numbers import number
from ..quality import Unit
from .xml_tree import Element

BY_DISTANCE = Unit("success ratio", 1)
# Gaussian noise, in standard deviations, and the weight of each step.
_NOISE = np.linspace(-6, 6, 241)
_WEIGHTS = np.exp(-(_NOISE**2) / 2) / np.exp(-(_NOISE**2) / 2).sum()


def excludes_range(medium: Element, reach: float) -> bool:
    """Whether a pair at exactly the range has no link.

    Cooja considers only motes that are nearer than the range, or than UDGM's interference range.
    """
    name = medium.text.rpartition(".")[2].lower()
    wider = next((number(each.text) or 0 for each in medium.below("interference_range")), 100)
    return name == "logisticloss" or (name.startswith("udgm") and wider <= reach)


def delivery_by_distance(
    medium: Element, reach: float, draft: Draft
) -> Callable[[float], float] | None:
    """None if no packet is lost, or if the file does not say. Notes say what is left out."""

    def setting(tag: str, default: float, least: float = -1e9, most: float = 1e9) -> float:
        for element in medium.below(tag):
            draft.line, value = element.line, number(element.text)
            if value is None or not (isfinite(value) and least <= value <= most):
                draft.fail(f"<{tag}> must be a number from {least:g} to {most:g}: correct it")
            return value
        return default

    name = medium.text.rpartition(".")[2][:40]
    if (interference := setting("interference_range", 0, -inf, inf)) > reach:
        draft.notes.append(
            f"left out the interference range of {interference:g}: only neighbours collide"
        )
    sent = setting("success_ratio_tx", setting("success_ratio", 1, 0, 1), 0, 1)
    received = setting("success_ratio_rx", 1, 0, 1)
    is_logistic = name.lower() == "logisticloss" and bool(medium.below("transmitting_range"))
    if not is_logistic and name.lower() not in ("udgm", "udgmconstantloss"):
        draft.notes.append(f"left out the losses of the medium {name!r}: its links are perfect")
        return None
    if not is_logistic and sent == received == 1:
        return None
    draft.notes.append(f"took delivery ratios from {name}, at full power, for --link-quality")
    if sent < 1:
        draft.notes.append(
            "in Cooja all listeners miss a failed transmission; here each on its own"
        )
    if name.lower() == "udgmconstantloss":
        return lambda distance: sent * received
    if not is_logistic:
        return lambda distance: sent * (1 - min(1, distance / reach) ** 2 * (1 - received))
    draft.notes.append("left out the medium's capture effect, and any change over time")
    at_reach = setting("rx_sensitivity", -100) - setting("rssi_inflection_point", -92)
    exponent, sigma = setting("path_loss_exponent", 3), setting("awgn_sigma", 3)

    def logistic(distance: float) -> float:
        """Cooja draws the noise for each packet, so the ratio is the mean over it."""
        margin = at_reach - 10 * exponent * (log10(distance or 0.01) - log10(reach))
        return sent * min(1, float(_WEIGHTS @ (1 + np.tanh((margin + sigma * _NOISE) / 2)) / 2))

    return logistic
