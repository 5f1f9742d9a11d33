"""Runs a Python step function for onplan, with nothing but the standard library.

Requests come on file 3, each after its size. The first describes the model, the second has the
parameters and the initial outputs, and each later one a step's clock and inputs. A reply starts
with 1 and has the outputs, or with 0 and says what went wrong.
"""

import importlib.util
import io
import json
import struct
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

STRING, STRUCT = 8, 9
NUMBERS = [struct.Struct(">" + letter) for letter in "bhiqB?fd"]
SIZE, FINGERPRINT, CLOCK = struct.Struct("=I"), struct.Struct(">Q"), struct.Struct(">qdd")


class Clock(NamedTuple):
    step: int
    time: float
    interval: float


class Field(NamedTuple):
    name: str
    kind: int
    type: str
    dimensions: list[int | str]


def record(name: str, fields: Iterable[str], constants: dict[str, Any]) -> Any:
    """A class that refuses a misspelt field."""

    def describe(self: Any) -> str:
        return f"{name}({', '.join(f'{each}={getattr(self, each)!r}' for each in self.__slots__)})"

    return type(name, (), {"__slots__": tuple(fields), "__repr__": describe, **constants})


class Codec:
    def __init__(self, types: dict[str, Any]) -> None:
        self.fingerprints = {name: each["fingerprint"] for name, each in types.items()}
        self.fields = {name: [Field(*f) for f in each["fields"]] for name, each in types.items()}
        self.classes = {
            name: record(
                name or "Parameters", (field.name for field in self.fields[name]), each["constants"]
            )
            for name, each in types.items()
        }

    def message(self, name: str, stream: io.BytesIO) -> Any:
        stream.read(FINGERPRINT.size)
        return self.read(name, stream)

    def read(self, name: str, stream: io.BytesIO) -> Any:
        value = self.classes[name]()

        def take(field: Field, dimensions: list[int | str]) -> Any:
            if dimensions:
                first = dimensions[0]
                length = getattr(value, first) if isinstance(first, str) else first
                return [take(field, dimensions[1:]) for _ in range(length)]
            if field.kind == STRUCT:
                return self.read(field.type, stream)
            if field.kind == STRING:
                return stream.read(int.from_bytes(stream.read(4), "big"))[:-1].decode(
                    errors="surrogateescape"
                )
            return NUMBERS[field.kind].unpack(stream.read(NUMBERS[field.kind].size))[0]

        for field in self.fields[name]:
            setattr(value, field.name, take(field, field.dimensions))
        return value

    def write(self, name: str, value: Any) -> Iterator[bytes]:
        """A dictionary serves as a struct too."""
        fields = self.fields[name]
        given: dict[str, Any] = (
            {"step": 0} | value
            if isinstance(value, dict)
            else {field.name: getattr(value, field.name) for field in fields}
        )
        for field in fields:
            array = given.get(field.name, ())
            for dimension in field.dimensions:
                if isinstance(dimension, str):
                    given[dimension] = len(array)
                array = array[0] if len(array) > 0 else ()

        def put(field: Field, dimensions: list[int | str], item: Any) -> Iterator[bytes]:
            if dimensions:
                length = given[dimensions[0]] if isinstance(dimensions[0], str) else dimensions[0]
                if len(item) != length:
                    raise ValueError(f"it has {len(item)} items in place of {length}")
                for each in item:
                    yield from put(field, dimensions[1:], each)
            elif field.kind == STRUCT:
                yield from self.write(field.type, item)
            elif field.kind == STRING:
                text = str.encode(item, errors="surrogateescape") + b"\0"
                yield len(text).to_bytes(4, "big") + text
            else:
                yield NUMBERS[field.kind].pack(item)

        for field in fields:
            try:
                yield from put(field, field.dimensions, given[field.name])
            except (KeyError, OverflowError, TypeError, ValueError, struct.error) as fault:
                raise ValueError(f"the field `{field.name}` of {name}: {fault}") from None


class Host:
    def __init__(self, model: dict[str, Any]) -> None:
        self.model = model
        self.codec = Codec(model["types"])
        self.inputs = record("Inputs", model["inputs"], {})()
        self.outputs = record("Outputs", model["outputs"], {})()
        self.parameters: Any = None
        self.step: Callable[..., Any] | None = None

    def start(self, stream: io.BytesIO) -> Callable[..., Any]:
        self.parameters = self.codec.message("", stream)
        for name, kind in self.model["outputs"].items():
            setattr(self.outputs, name, self.codec.message(kind, stream))
        file = Path(self.model["function"])
        sys.path[0] = str(file.parent)
        found = importlib.util.spec_from_file_location("onplan_model", file)
        assert found
        assert found.loader
        module = sys.modules[found.name] = importlib.util.module_from_spec(found)
        found.loader.exec_module(module)
        if not callable(getattr(module, "step", None)):
            raise NameError("it defines no step(clock, parameters, inputs, outputs)")
        step: Callable[..., Any] = module.step
        return step

    def answer(self, stream: io.BytesIO) -> bytes:
        if self.step is None:
            self.step = self.start(stream)
            return b""
        clock = Clock(*CLOCK.unpack(stream.read(CLOCK.size)))
        for name, (kind, history) in self.model["inputs"].items():
            messages = [self.codec.message(kind, stream) for _ in range(history)]
            setattr(self.inputs, name, messages if history > 1 else messages[0])
        if self.step(clock, self.parameters, self.inputs, self.outputs) is not None:
            raise TypeError("step returned a value, and its results belong in `outputs`")
        reply = b""
        for name, kind in self.model["outputs"].items():
            message = FINGERPRINT.pack(self.codec.fingerprints[kind])
            message += b"".join(self.codec.write(kind, getattr(self.outputs, name)))
            reply += SIZE.pack(len(message)) + message
        return reply


def complaint(fault: Exception, file: str) -> str:
    lines = [at.lineno for at in traceback.extract_tb(fault.__traceback__) if at.filename == file]
    return f"{type(fault).__name__}{f' in line {lines[-1]}' if lines else ''}: {fault}"


def main() -> None:
    # The line stays open until the process has ended, which is how onplan knows.
    requests = io.BufferedReader(io.FileIO(3, closefd=False))
    with io.BufferedWriter(io.FileIO(3, "w", closefd=False)) as replies:
        host = None
        while size := requests.read(SIZE.size):
            request = requests.read(SIZE.unpack(size)[0])
            if host is None:
                host = Host(json.loads(request))
                continue
            try:
                reply = b"\1" + host.answer(io.BytesIO(request))
            except Exception as fault:
                reply = b"\0" + complaint(fault, host.model["function"]).encode(errors="replace")
            replies.write(SIZE.pack(len(reply)) + reply)
            replies.flush()


main()
