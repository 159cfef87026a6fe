"""The model of the air: one round's rule for each model, the faults, and the names of models."""

from collections.abc import Callable
from difflib import get_close_matches

from .collisions import COLLISION_MODELS
from .local import Local
from .model import Model
from .sinr import Sinr

MODELS: dict[str, Callable[..., Model]] = {**COLLISION_MODELS, "local": Local, "sinr": Sinr}

_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def find_model(model: object) -> Model:
    """From a model, its class, or a name with parameters, as in ``sinr:alpha=4,fading=true``."""
    if isinstance(model, type) and issubclass(model, Model):
        model = model()
    if isinstance(model, Model):
        return model
    if not isinstance(model, str):
        raise TypeError(f"a model is a name or a Model, and not {model!r}: use {_known()}")
    written, _, listed = model.partition(":")
    name = written.strip().lower().replace("_", "-")
    if name not in MODELS:
        close = "".join(f" (did you mean {each}?)" for each in get_close_matches(name, MODELS, 1))
        raise ValueError(f"unknown model {written!r}{close}: use {_known()}")
    make = MODELS[name]
    known = list(getattr(make, "__dataclass_fields__", ()))
    values: dict[str, float | bool] = {}
    for item in filter(str.strip, listed.split(",")):
        key, equals, text = (part.strip().lower() for part in item.partition("="))
        if key not in known:
            cure = f"use {', '.join(known)}" if known else "it takes none"
            raise ValueError(f"the model {name} has no parameter {key!r}: {cure}")
        if key in values:
            raise ValueError(f"the model {name} is given {key} twice: keep one")
        try:
            values[key] = _TRUTHS[text] if text in _TRUTHS else not equals or float(text)
        except ValueError:
            cure = "write a number, true or false"
            raise ValueError(f"the model {name} cannot have {key}={text!r}: {cure}") from None
    return make(**values)


def _known() -> str:
    return f"{', '.join(MODELS)}, or a Model of your own"
