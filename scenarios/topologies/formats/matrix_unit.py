"""What the numbers in a matrix measure."""

import re
from pathlib import Path

from ..draft import Draft
from ..quality import Unit, is_loss, is_no_ratio, is_signal, unit_of

# A file's name says many things, so only these count.
_IN_A_NAME = re.compile(r"(?i)km|dist|distances?|meters|metres|miles|rssi|lqi|etx|snr")
_MARKS_OF_NO_LINK = ({-1}, {-9}, {-99}, {-999}, {-9999})


def find_unit(title: str, values: set[float], draft: Draft) -> tuple[Unit | None, float]:
    """The unit of the values other than 0, and the one that stands for no link, or else 0."""
    words, below = _words_of_measure(title, draft), {value for value in values if value < 0}
    mark = 0.0
    if below in _MARKS_OF_NO_LINK and values - below and not any(map(is_signal, words)):
        mark, values = min(below), values - below
        draft.notes.append(f"took {mark:g} for no link")
    is_share = "%" in title or all(value <= 1 for value in values)
    if is_share and (loss := next(filter(is_loss, words), None)):  # a path loss in dB is not
        draft.fail(
            f"the title says {loss!r}, so 0 would be a perfect link, and in a matrix 0 is no link: "
            "write delivery ratios, 1 minus the loss, and call them pdr"
        )
    named = [unit_of(word) for word in words if names_a_measure(word)]
    named[:0] = [Unit("percent", 100)] * ("%" in title)
    if named or values <= {1}:  # any other measure comes before a ratio
        return next(iter(sorted(named, key=lambda unit: bool(unit.full_scale))), None), mark
    if not all(0 < value <= 1 for value in values):
        return Unit("value"), mark
    draft.notes.append("took the fractions for delivery ratios; if not, name their unit in a title")
    return Unit("ratio", 1), mark


def _words_of_measure(title: str, draft: Draft) -> list[str]:
    """In "delivery ratio at 0 dBm", the first measure is that of the cells."""
    for part in re.split(r"\b(?:at|by|for|over|per|with)\b", title):
        if any(map(names_a_measure, words := re.findall(r"[^\W\d_]+", part))):
            return words
    words = re.findall(r"[^\W\d_]+", Path(draft.source).name)
    says_ratio = any(unit_of(word).full_scale for word in words)
    return [] if says_ratio else list(filter(_IN_A_NAME.fullmatch, words))


def names_a_measure(word: str) -> bool:
    return bool(is_no_ratio(word) or word.lower() in ("cost", "costs") or unit_of(word).full_scale)
