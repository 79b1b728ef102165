"""MATLAB's .mat files, versions 4 to 7 (5 to 7 share a format).

SciPy trusts the headers, and `whosmat` lists only the declared shapes. A wrong size makes it
allocate, and a wrong type can crash the process. So they are checked here, and it is given only
sound arrays of numbers, one at a time.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from itertools import islice

from kdvcore.files.profile import limits
from kdvcore.files.profile.arrays.stored import Stored, damaged, reporting_damage

_HEADER_5, _HEADER_4 = 128, 20
_ORDERS = {b"\x00\x01IM": "<", b"\x01\x00MI": ">"}
_MATRIX, _COMPRESSED, _COMPLEX_FLAG = 14, 15, 0x800
_BYTES_OF_TYPE_5 = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}
_BYTES_OF_TYPE_4 = (8, 4, 4, 2, 2, 1)
_NUMERIC_CLASSES = range(6, 16)
_OPAQUE_CLASS = 17
_OTHER_CLASSES = {
    1: "a cell array",
    2: "a struct; save its fields with -struct",
    4: "text",
    5: "sparse; save it with full()",
    16: "a function",
}


def is_version_5(content: bytes) -> bool:
    cut_in_header = content.startswith(b"MATLAB 5.0 MAT-file") and len(content) < _HEADER_5
    return cut_in_header or content[124:_HEADER_5] in _ORDERS


def read_version_5(content: bytes) -> list[Stored]:
    header = content[:_HEADER_5]
    if len(header) < _HEADER_5:
        raise damaged("MATLAB", "it ends inside its header")
    order, unpacked = _ORDERS[header[-4:]], 0
    arrays: list[Stored] = []
    for kind, body in _elements(content[_HEADER_5:], order):
        if kind == _COMPRESSED:
            inflated = _inflate(body, unpacked)
            unpacked += len(inflated)
            # Octave declares too large a size for some text, so the stream's own end counts.
            kind, body = struct.unpack(order + "I", _take(inflated, 0, 4))[0], inflated[8:]
        if kind != _MATRIX:
            raise damaged("MATLAB", "something other than a variable stands in it")
        arrays.append(_variable(body, header, order))
        limits.check_arrays(len(arrays))
    return [array for array in arrays if array.name]  # MATLAB's own workspace has no name.


def _elements(data: bytes, order: str) -> Iterator[tuple[int, bytes]]:
    """The type and the content of each tagged element."""
    position = 0
    while position < len(data):
        kind, size = struct.unpack(order + "II", _take(data, position, 8))
        if small_size := kind >> 16:  # Up to four bytes fit in the tag itself.
            yield kind & 0xFFFF, _take(data[position + 4 : position + 8], 0, small_size)
            position += 8
        else:
            yield kind, _take(data, position + 8, size)
            position += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _take(data: bytes, start: int, size: int) -> bytes:
    if not 0 <= size <= len(data) - start:
        raise damaged("MATLAB", f"{size} bytes should follow, but {len(data) - start} do")
    return data[start : start + size]


def _inflate(packed: bytes, unpacked_so_far: int) -> bytes:
    inflater = zlib.decompressobj()
    with reporting_damage("MATLAB"):
        inflated = inflater.decompress(packed, limits.MOST_UNPACKED_BYTES - unpacked_so_far + 1)
    limits.check_unpacked(unpacked_so_far + len(inflated))
    if not inflater.eof:
        raise damaged("MATLAB", "a compressed variable ends too early")
    return inflated


def _variable(body: bytes, header: bytes, order: str) -> Stored:
    elements = _elements(body, order)
    parts = list(islice(elements, 3))
    if len(parts) < 3 or len(parts[0][1]) != 8:
        raise damaged("MATLAB", "a variable's header is incomplete")
    (_, flag_bytes), (_, shape_bytes), (_, name_bytes) = parts
    flags = struct.unpack(order + "II", flag_bytes)[0]
    matlab_class = flags & 0xFF
    # Strings, tables and other objects have their name in the place of a shape.
    name = (shape_bytes if matlab_class == _OPAQUE_CLASS else name_bytes).decode("latin-1")
    if matlab_class not in _NUMERIC_CLASSES or not name:
        return Stored(name, unread=_OTHER_CLASSES.get(matlab_class, "an object"))

    numbers = list(islice(elements, 2))
    shape = struct.unpack_from(f"{order}{min(len(shape_bytes) // 4, 32)}I", shape_bytes)
    if len(numbers) != 1 + bool(flags & _COMPLEX_FLAG) or any(
        kind not in _BYTES_OF_TYPE_5 or len(data) != math.prod(shape) * _BYTES_OF_TYPE_5[kind]
        for kind, data in numbers
    ):
        raise damaged("MATLAB", "a variable's values do not match its declared type and shape")
    return _load(name, header + struct.pack(order + "II", _MATRIX, len(body)) + body)


def version_4_order(content: bytes, start: int = 0) -> str | None:
    """The byte order, if a variable starts here. Version 4 has no signature but its headers."""
    if len(content) - start < _HEADER_4:
        return None
    for order, machine in (("<", 0), (">", 1000)):
        code, _, _, is_complex, name_size = struct.unpack_from(order + "5I", content, start)
        precision, kind = divmod(code - machine, 10)
        if 0 <= precision <= 5 and kind <= 2 and is_complex <= 1 and 2 <= name_size <= 256:
            return order
    return None


def read_version_4(content: bytes) -> list[Stored]:
    arrays: list[Stored] = []
    start = 0
    while start < len(content):
        order = version_4_order(content, start)
        if order is None:
            raise damaged("MATLAB", "a variable's header cannot be read")
        code, rows, columns, is_complex, name_size = struct.unpack_from(
            order + "5I", content, start
        )
        precision, kind = divmod(code % 1000, 10)
        name = _take(content, start + _HEADER_4, name_size).rstrip(b"\0").decode("latin-1")
        size = rows * columns * (1 + is_complex) * _BYTES_OF_TYPE_4[precision]
        variable = _take(content, start, _HEADER_4 + name_size + size)
        unread = ("", "text", "sparse")[kind]
        arrays.append(Stored(name, unread=unread) if unread else _load(name, variable))
        limits.check_arrays(len(arrays))
        start += len(variable)
    return arrays


def _load(name: str, file_of_one_variable: bytes) -> Stored:
    from scipy.io import loadmat  # Slow to import, and seldom needed.

    with reporting_damage("MATLAB"):
        values = loadmat(BytesIO(file_of_one_variable))[name]
        return Stored(name, values) if values.size else Stored(name, unread="empty")
