"""Values as bytes, so that a long one can be cut into parts.

The format is like CBOR, and shorter for graphs: an ID takes no more bytes than it has, one that
came before is named by its place, and a run of equal numbers is counted. Each item starts with a
byte that has its kind in 3 bits, and in the other 5 a small number or the length of a large one.
"""

import pickle
from collections.abc import Iterable
from functools import lru_cache
from io import BytesIO
from itertools import accumulate
from pkgutil import resolve_name
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from ...devices import Mask
from ...devices.patterns import to_mask, to_offsets

_NUMBER, _SEEN, _TUPLE, _AGAIN, _RECORD, _SET, _ROUNDS, _OTHER = range(8)
SMALL = 24  # numbers below this fit an item's first byte
_LONG = 31  # the length has a byte of its own
_CONSTANTS = (None, False, True)
_LEAST_ID = 1 << 8  # to name a smaller number by its place would save nothing

# Classes are part of the program, which all devices have. Only their numbers or names are sent.
_RECORDS: list[type] = []
_CLASSES: WeakValueDictionary[str, type] = WeakValueDictionary()

Class = TypeVar("Class", bound=type)


def record(kind: Class) -> Class:
    """Give a NamedTuple a number. Any other class of values is written by pickle, at length."""
    _RECORDS.append(kind)
    return kind


def number_bytes(bits: int) -> int:
    """The most that a number of so many bits takes."""
    length = (bits + 7) // 8
    return 1 + length + (SMALL + length > _LONG)


def encode(value: Any) -> bytes:
    writer = _Writer()
    writer.write(value)
    return bytes(writer.data)


# Many devices hear the same bytes, and can then share the values.
@lru_cache(maxsize=64)
def decode(data: bytes) -> tuple[Any, ...]:
    """The values whose encodings are joined in `data`."""
    values, at = [], 0
    while at < len(data):
        reader = _Reader(data, at)
        values.append(reader.read())
        at = reader.at
    return tuple(values)


class _Writer:
    def __init__(self) -> None:
        self.data = bytearray()
        self._seen: dict[int | str, int] = {}

    def write(self, value: Any) -> None:
        kind = type(value)
        if kind is int and 0 <= value < _LEAST_ID:
            self._start(_NUMBER, value)
        elif value is None or kind is bool:
            self._start(_SEEN, _CONSTANTS.index(value))
        elif kind is str or (kind is int and value > 0 and value.bit_length() <= 8 * 255):
            self._write_once(value)
        elif kind is tuple or kind is frozenset:
            self._start(_TUPLE if kind is tuple else _SET, len(value))
            self._write_members(value)
        elif kind in _RECORDS:
            self._start(_RECORD, _RECORDS.index(kind))
            self._write_members(value)
        elif kind is Mask:
            rounds = to_offsets(value)
            self._start(_ROUNDS, len(rounds))
            self._write_members(b - a for a, b in zip((0, *rounds), rounds, strict=False))
        else:
            file = BytesIO()
            _Pickler(file, protocol=4).dump(value)
            self._write_other(file.getvalue())

    def _write_once(self, value: int | str) -> None:
        if value in self._seen:
            return self._start(_SEEN, self._seen[value])
        self._seen[value] = len(_CONSTANTS) + len(self._seen)
        if isinstance(value, int):
            return self._start(_NUMBER, value)
        self._write_other(value.encode(errors="surrogatepass"))

    def _write_members(self, members: Iterable[Any]) -> None:
        last, again = None, 0
        for member in members:
            if type(member) is int and member == last:
                again += 1
                continue
            if again:
                self._start(_AGAIN, again)
            self.write(member)
            last, again = member if type(member) is int else None, 0
        if again:
            self._start(_AGAIN, again)

    def _write_other(self, data: bytes) -> None:
        self._start(_OTHER, len(data))
        self.data += data

    def _start(self, kind: int, number: int) -> None:
        if number < SMALL:
            return self.data.append(kind << 5 | number)
        length = (number.bit_length() + 7) // 8
        self.data.append(kind << 5 | min(_LONG, SMALL + length - 1))
        if SMALL + length > _LONG:
            self.data.append(length)
        self.data += number.to_bytes(length)


class _Reader:
    def __init__(self, data: bytes, at: int) -> None:
        self._data = data
        self.at = at
        self._seen: list[Any] = [*_CONSTANTS]

    def read(self) -> Any:
        kind, number = self._start()
        if kind == _NUMBER:
            return number if number < _LEAST_ID else self._remember(number)
        if kind == _SEEN:
            return self._seen[number]
        if kind == _RECORD:
            made: Any = _RECORDS[number]
            return made._make(self._read_members(len(made._fields)))
        if kind == _OTHER:
            data = self._take(number)
            if data.startswith(pickle.PROTO):  # as no text in UTF-8 does
                return _Unpickler(BytesIO(data)).load()
            return self._remember(data.decode(errors="surrogatepass"))
        members = self._read_members(number)
        if kind == _ROUNDS:
            return Mask(to_mask(tuple(accumulate(members))))
        return tuple(members) if kind == _TUPLE else frozenset(members)

    def _read_members(self, count: int) -> list[Any]:
        members: list[Any] = []
        while len(members) < count:
            if self._data[self.at] >> 5 == _AGAIN:
                members += members[-1:] * self._start()[1]
            else:
                members.append(self.read())
        return members

    def _remember(self, value: Any) -> Any:
        self._seen.append(value)
        return value

    def _start(self) -> tuple[int, int]:
        kind, number = divmod(self._data[self.at], 32)
        self.at += 1
        if number >= SMALL:
            length = self._take(1)[0] if number == _LONG else number - SMALL + 1
            number = int.from_bytes(self._take(length))
        return kind, number

    def _take(self, length: int) -> bytes:
        self.at += length
        return self._data[self.at - length : self.at]


class _Pickler(pickle.Pickler):
    """It also names the classes that cannot be imported, such as those made in a function."""

    def persistent_id(self, value: Any) -> str | None:
        if not isinstance(value, type):
            return None
        name = f"{value.__module__}:{value.__qualname__}"
        if _CLASSES.get(name) is not value:
            _CLASSES[name] = value
            decode.cache_clear()
        return name


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, name: str) -> Any:
        return _CLASSES.get(name) or resolve_name(name)
