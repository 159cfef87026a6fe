"""A study's Python objects: packed to travel, and known by a hash of what travels."""

import hashlib
import inspect
import io
import pickle
import re
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import partial, reduce
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any, TypeVar

import cloudpickle
import networkx as nx

from ..common.errors import InputError
from ..common.modules import Pickler, modules_by_path
from ..common.text import text_of
from ..problems.own_program import OWN_MODULE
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


class _Sender(Pickler):
    def __init__(self, file: io.BytesIO, imported: Collection[str]) -> None:
        super().__init__(file)
        self._imported = imported

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Path):  # a worker on another system cannot make this one's class
            return Path, (value.as_posix(),)
        if isinstance(value, type | FunctionType) and "<" not in value.__qualname__:
            module = value.__module__ or ""
            top = OWN_MODULE if module.startswith(OWN_MODULE) else module.partition(".")[0]
            if top in self._imported:
                return _named, (module, value.__qualname__)
        return super().reducer_override(value)


def _named(module: str, name: str, program: Mapping[str, Any] | None = None) -> Any:
    first, *rest = name.split(".")
    values = program if program and module.startswith(OWN_MODULE) else vars(import_module(module))
    return reduce(getattr, rest, values[first])


def pickled(name: str, value: Any, imported: Collection[str] = ()) -> bytes:
    """What the `imported` modules define goes by name. `OWN_MODULE` stands for a program's file.

    The program would not know a copy of its own class for that class.
    """
    with _packing(name):
        _Sender(file := io.BytesIO(), imported).dump(value)
    return file.getvalue()


def unpickled(content: bytes, program: Mapping[str, Any] | None = None) -> Any:
    """`program` is what the program's file defines."""

    class Receiver(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            found = super().find_class(module, name)
            return partial(_named, program=program) if found is _named else found

    return Receiver(io.BytesIO(content)).load()


def forget_classes() -> None:
    """Or cloudpickle would reuse the class that it made before, with all that a run put on it."""
    getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", {}).clear()


def fingerprint(name: str, value: Any, *, any_order: bool = False) -> str:
    """A hash of all that pickle would send. Its own bytes differ from one process to the next.

    With `any_order`, that of a graph's nodes does not count: a subgraph has it from a set.
    """
    with _packing(name):
        return _hash(value, Pickler(io.BytesIO()), {}, any_order)


def _hash(value: Any, pickler: Pickler, seen: dict[int, tuple[int, Any]], any_order: bool) -> str:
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
            members = sorted(_hash(each, pickler, dict(seen), any_order) for each in part)
        elif isinstance(part, nx.Graph):
            members = _graph_members(part, any_order)
        else:
            members = _members(part, pickler)
        digest.update(f"{type(part).__name__} {len(members)}\n".encode())
        waiting += members
    return digest.hexdigest()


def _graph_members(graph: "nx.Graph[Any]", any_order: bool) -> list[Any]:
    """Without the views that it has cached."""
    nodes = list(graph.nodes(data=True))
    edges: list[Any] = [] if has_implied_links(graph) else list(graph.edges(data=True))
    if any_order and not all(type(node) is int for node in graph):
        nodes.sort(key=lambda item: text_of(item[0], repr))
        places = {node: place for place, (node, _) in enumerate(nodes)}
        ends = list if graph.is_directed() else sorted
        edges = [(ends((places[a], places[b])), values) for a, b, values in edges]
        edges.sort(key=lambda edge: edge[0])
    return [nodes, "all" if has_implied_links(graph) else edges, graph.graph]


def _members(value: Any, pickler: Pickler) -> list[Any]:
    if type(value) in (list, tuple):
        return list(value)
    if type(value) is dict:
        return [
            (k, v) for k, v in value.items() if not (type(k) is str and _INCIDENTAL.fullmatch(k))
        ]
    if isinstance(value, TypeVar):  # its recipe has a random tag
        return [value.__name__, value.__bound__, value.__constraints__]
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
    if recipe is NotImplemented:
        reducer = pickler.dispatch_table.get(type(value))
        recipe = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(recipe, str):
        return [recipe, *(getattr(value, name, None) for name in ("__module__", "__wrapped__"))]
    return [list(each) if isinstance(each, Iterator) else each for each in recipe]
