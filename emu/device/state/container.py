"""The envelope of a saved state: a version, a checksum, JSON, and named arrays. docs/saved-state.md has the layout."""

import hashlib
import json
import math
import struct
import zlib
from typing import Any

import numpy as np

from emu.device.state.checks import as_json
from emu.errors import StateError

MAGIC, VERSION = b"MU50SAVE", 1
_HEAD = struct.Struct("<8sI32s")
_MAX_BYTES = 1 << 28
_DTYPES = ("|i1", "<i4", "<i8", "<f4", "<f8")


def pack(fields: dict[str, Any], arrays: dict[str, np.ndarray]) -> bytes:
    stored = {name: array.astype(array.dtype.newbyteorder("<")) for name, array in arrays.items()}
    index = [{"name": name, "dtype": array.dtype.str, "shape": array.shape} for name, array in stored.items()]
    text = json.dumps(fields | {"arrays": index}, default=as_json).encode()
    body = zlib.compress(b"".join([text, b"\0", *(array.tobytes() for array in stored.values())]), 3)
    return _HEAD.pack(MAGIC, VERSION, hashlib.sha256(body).digest()) + body


def unpack(blob: bytes) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    if len(blob) < _HEAD.size or not blob.startswith(MAGIC):
        raise StateError("not a saved state")
    _, version, digest = _HEAD.unpack_from(blob)
    if not 1 <= version <= VERSION:
        raise StateError(f"the saved state has format version {version}, and this release reads up to {VERSION}")
    if hashlib.sha256(blob[_HEAD.size :]).digest() != digest:
        raise StateError("the saved state is damaged: its checksum is wrong")
    unpacker = zlib.decompressobj()
    text, _, data = unpacker.decompress(blob[_HEAD.size :], _MAX_BYTES).partition(b"\0")
    if not unpacker.eof:
        raise StateError(f"the saved state is damaged: it is cut short, or holds more than {_MAX_BYTES >> 20} MiB")
    fields, arrays, offset = json.loads(text), {}, 0
    for entry in fields.pop("arrays"):
        if entry["dtype"] not in _DTYPES or not all(type(size) is int and size > 0 for size in entry["shape"]):
            raise StateError("the saved state is damaged: an array has an impossible type or shape")
        array = np.frombuffer(data, entry["dtype"], math.prod(entry["shape"]), offset)
        arrays[entry["name"]], offset = array.reshape(entry["shape"]), offset + array.nbytes
    return fields, arrays
