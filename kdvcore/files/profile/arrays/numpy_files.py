"""NumPy's .npy and .npz files. Nothing is ever unpickled."""

import math
import zipfile
from io import BytesIO

import numpy as np

from kdvcore.files.profile import limits
from kdvcore.files.profile.arrays.stored import Stored, damaged, reporting_damage


def is_npz(content: bytes) -> bool:
    """Workbooks are zip archives too; the first member's name tells them apart."""
    name_length = int.from_bytes(content[26:28], "little")
    return content.startswith(b"PK\x03\x04") and content[30 : 30 + name_length].endswith(b".npy")


def read_npz(content: bytes) -> list[Stored]:
    with reporting_damage(".npz"):
        try:
            archive = zipfile.ZipFile(BytesIO(content))
        except zipfile.BadZipFile:
            raise EOFError("the list of arrays at its end cannot be read") from None
    members = [member for member in archive.infolist() if member.filename.endswith(".npy")]
    limits.check_arrays(len(members))
    limits.check_unpacked(sum(member.file_size for member in members))
    arrays = []
    for member in members:
        # Other methods unpack without a bound, whatever size is asked for.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("the archive is not packed as NumPy does it: save it with numpy.savez")
        with reporting_damage(".npz"), archive.open(member) as file:
            unpacked = file.read(member.file_size)
        arrays += read_npy(unpacked, member.filename.removesuffix(".npy"))
        limits.check_arrays(len(arrays))
    return arrays


def read_npy(content: bytes, name: str = "the array") -> list[Stored]:
    """A table with named fields gives one array for each."""
    file, npy = BytesIO(content), np.lib.format
    with reporting_damage("NumPy"):
        short_header = npy.read_magic(file) == (1, 0)
        read_header = npy.read_array_header_1_0 if short_header else npy.read_array_header_2_0
        shape, _, dtype = read_header(file)
    if dtype.hasobject:
        return [Stored(name, unread="Python objects, which are never unpickled")]
    declared, present = math.prod(shape) * dtype.itemsize, len(content) - file.tell()
    if declared != present:
        raise damaged("NumPy", f"a header declares {declared} bytes, but {present} follow")
    if not present:
        return [Stored(name, unread="empty")]
    with reporting_damage("NumPy"):
        array = npy.read_array(BytesIO(content), allow_pickle=False)
    fields = {field: array[field] for field in array.dtype.names or ()} or {name: array}
    return [
        Stored(key, values) if values.dtype.kind in "biufc" else Stored(key, unread="not numbers")
        for key, values in fields.items()
    ]
