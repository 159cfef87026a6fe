"""A study's Python objects: packed to travel, and known by a hash of what travels."""

import hashlib
import inspect
import io
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import CodeType, FunctionType
from typing import Any

import cloudpickle
import networkx as nx

from ..common.errors import InputError
from ..common.modules import Pickler, dumps, modules_by_path
from ..topologies.clique import has_implied_links

# These say where code stands, describe it, or are made from the rest anew in each process.
_INCIDENTAL = re.compile(
    "__(module|doc|file|cached|spec|loader|path|firstlineno|annotat.*|slotnames|signature"
    "|warningregistry|pydantic_(core_schema|validator|serializer|parent_namespace|setattr.*))__"
    "|_cloudpickle_submodules|_abc_impl"
)


@contextmanager
def _packing(name: str) -> Iterator[None]:
    """With the code of the user's own modules, which a worker may not be able to import."""
    names = modules_by_path().keys() - cloudpickle.list_registry_pickle_by_value()
    own = [sys.modules[each] for each in names if each.partition(".")[0] != "radionet"]
    own = [module for module in set(own) if module.__name__ in names]
    for module in own:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    except Exception as error:
        raise InputError(
            f"{name} holds something that cannot be sent to a worker ({error}): leave that out"
        ) from None
    finally:
        for module in own:
            cloudpickle.unregister_pickle_by_value(module)


def pickled(name: str, value: Any) -> bytes:
    with _packing(name):
        return dumps(value)


def fingerprint(name: str, value: Any) -> str:
    """A hash of all that pickle would send. Its own bytes differ from one process to the next."""
    with _packing(name):
        return _hash(value, Pickler(io.BytesIO()), {})


def _hash(value: Any, pickler: Pickler, seen: dict[int, tuple[int, Any]]) -> str:
    digest, waiting = hashlib.sha256(), [value]
    while waiting:
        part = waiting.pop()
        if id(part) in seen:
            part = b"again %d" % seen[id(part)][0]
        if type(part) in (type(None), bool, int, float, str, bytes):
            digest.update(f"{hex(part) if type(part) is int else ascii(part)}\n".encode())
            continue
        if not isinstance(part, tuple | frozenset | CodeType):  # Python shares those as it likes
            seen[id(part)] = len(seen), part  # and so its id is not used again
        if type(part) in (set, frozenset):
            members = sorted(_hash(each, pickler, dict(seen)) for each in part)
        else:
            members = _members(part, pickler)
        digest.update(f"{type(part).__name__} {len(members)}\n".encode())
        waiting += members
    return digest.hexdigest()


def _members(value: Any, pickler: Pickler) -> list[Any]:
    if type(value) in (list, tuple):
        return list(value)
    if type(value) is dict:
        return [
            (k, v) for k, v in value.items() if not (type(k) is str and _INCIDENTAL.fullmatch(k))
        ]
    if isinstance(value, nx.Graph):  # without the views that it has cached
        edges = "all" if has_implied_links(value) else list(value.edges(data=True))
        return [list(value.nodes(data=True)), edges, value.graph]
    if isinstance(value, CodeType):
        value = value.replace(co_filename="", co_firstlineno=1, co_linetable=b"")
    recipe = pickler.reducer_override(value)
    if recipe is NotImplemented and isinstance(value, type | FunctionType):  # a library's
        return [value.__module__, value.__qualname__]
    if isinstance(value, FunctionType):
        code, state = value.__code__, recipe[2]
        if value.__doc__ and inspect.cleandoc(str(code.co_consts[0])) == inspect.getdoc(value):
            code = code.replace(co_consts=(None, *code.co_consts[1:]))
        return [code, state[0], state[1] | {"__globals__": sorted(state[1]["__globals__"].items())}]
    if isinstance(value, type):  # the texts in its recipe include a random tag
        return [value.__name__, *(each for each in recipe[1] if type(each) is not str), recipe[2:]]
    reduce = pickler.dispatch_table.get(type(value))
    recipe = reduce(value) if reduce else value.__reduce_ex__(4)
    if isinstance(recipe, str):
        return [recipe, *(getattr(value, name, None) for name in ("__module__", "__wrapped__"))]
    return [list(each) if isinstance(each, Iterator) else each for each in recipe]
