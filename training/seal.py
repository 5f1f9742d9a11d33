"""The last bytes of a file of weights, which tell onplan its job and that it is whole."""

import zlib
from pathlib import Path


def seal(file: Path, job: str) -> None:
    """To ONNX they are an entry of the model's metadata. `src/perceive/weights.cpp` reads them."""
    content = file.read_bytes()
    value = f"{job:<10} {zlib.crc32(content):08x}".encode()
    file.write_bytes(content + b"\x72\x1d\x0a\x06onplan\x12\x13" + value)
