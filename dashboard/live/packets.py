"""JSON with its arrays attached as raw bytes, which assets/js/packets.js unpacks.

A packet is the length of the JSON in four bytes, the JSON, and the attachments. In the JSON, each
stands as {"attached": kind, "at": offset, "size": bytes}. A packet can be attached to another.
"""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

LEVELS = 2047
"""More than any screen has pixels in a plot's height."""


@dataclass(frozen=True)
class Coarse:
    """A row, or rows of one length, to be sent with no more precision than a screen can show."""

    values: ArrayLike
    log: bool = False


def pack(value: Any) -> bytes:
    attachments = bytearray()

    def attach(item: np.ndarray | bytes | Coarse) -> dict[str, Any]:
        description: dict[str, Any]
        if isinstance(item, bytes):
            description, raw = {"attached": "packet"}, item
        elif isinstance(item, Coarse):
            description, raw = _levels(item)
        else:
            description, raw = {"attached": "floats"}, item.astype("<f4").tobytes()
        description |= {"at": len(attachments), "size": len(raw)}
        attachments.extend(raw)
        return description

    text = json.dumps(value, default=attach, separators=(",", ":"), allow_nan=False).encode()
    return len(text).to_bytes(4, "little") + text + attachments


def _levels(item: Coarse) -> tuple[dict[str, Any], bytes]:
    """Each row's two ends as float32, and then its steps from level to level, which compress well.

    The steps' low bytes all come before their high ones. A row with a NaN is NaN throughout.
    """
    given = np.asarray(item.values, dtype=float)
    if given.size == 0:
        return {"attached": "floats"}, b""
    rows = np.atleast_2d(np.log(given) if item.log else given)
    low, high = rows.min(axis=1, keepdims=True), rows.max(axis=1, keepdims=True)
    with np.errstate(all="ignore"):
        levels = ((rows - low) * (LEVELS / (high - low + 1e-300)) + 0.5).astype("<i2")
        ends = np.hstack([low, high]).astype("<f4")
    levels[:, 1:] -= levels[:, :-1].copy()
    planes = (levels + 128).astype("<i2").view(np.uint8).reshape(-1, 2).T
    description = {"attached": "levels", "shape": given.shape, "log": item.log}
    return description, ends.tobytes() + planes.tobytes()
