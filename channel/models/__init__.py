"""The models, one rule each, and their names."""

from .collisions import COLLISION_MODELS
from .model import Model

MODELS: dict[str, Model] = {model.name: model for model in COLLISION_MODELS}


def find_model(model: str) -> Model:
    if model not in MODELS:
        raise ValueError(f"model must be 'no-cd' or 'cd', not {model!r}")
    return MODELS[model]
