"""Format 1 of run folders and sweeps keeps some parameters beside the options."""

from typing import Any

# They were options in version 0.1.0, and have these values when they are not given.
FLAT_PARAMETERS: dict[str, Any] = {
    **dict.fromkeys(["variant", "failure_probability", "genus", "source", "target", "epsilon"]),
    **{"sender": [], "senders": None, "receiver": []},
    **dict.fromkeys(["max_key", "max_weight", "messages"]),
}
# So a sweep has two columns for each.
TWIN_COLUMNS = {name: f"param.{name}" for name in FLAT_PARAMETERS if name != "variant"}


def flattened(options: dict[str, Any], params: dict[str, Any], defaults: bool) -> dict[str, Any]:
    flat = {name: params.get(name, unset) for name, unset in FLAT_PARAMETERS.items()}
    flat = {k: v for k, v in flat.items() if defaults or v != FLAT_PARAMETERS[k]}
    others = {k: v for k, v in params.items() if k not in FLAT_PARAMETERS}
    return options | flat | ({"params": others} if others else {})


def unflattened(stored: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options and the parameters."""
    options = {k: v for k, v in stored.items() if k not in (*FLAT_PARAMETERS, "params")}
    flat = {k: v for k, v in stored.items() if k in FLAT_PARAMETERS}
    return options, flat | stored.get("params", {})


def was_option(name: str) -> bool:
    return name in FLAT_PARAMETERS


def is_unset(name: str, value: Any) -> bool:
    is_empty = value is None or (isinstance(value, list | tuple) and not value)
    return is_empty and was_option(name)
