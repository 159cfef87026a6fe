"""Numbers as people write them."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_CLOCK = re.compile(r"(\d{1,6}):(\d\d):(\d\d(?:[.,]\d+)?)", re.ASCII)


def number(value: Any) -> float | None:
    """A number, with a decimal point or comma; None for anything else."""
    text = str(value).strip().replace("\N{MINUS SIGN}", "-")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def seconds_of(text: str) -> float | None:
    """A number, a time of day, or an ISO date. One with no zone is taken as UTC."""
    if (value := number(text)) is not None:
        return value if abs(value) < 1e100 else None
    if clock := _CLOCK.fullmatch(text):
        return 3600 * int(clock[1]) + 60 * int(clock[2]) + (number(clock[3]) or 0.0)
    with suppress(ValueError):
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    return None


def is_whole(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 100
