"""JSON with its arrays attached as raw bytes, which assets/js/stream.js unpacks.

A packet is the length of the JSON in four bytes, the JSON, and the attachments. In the JSON, each
stands as {"attached": kind, "at": offset, "size": bytes}. A packet can be attached to another.
"""

import json
from typing import Any

import numpy as np


def pack(value: Any) -> bytes:
    attachments = bytearray()

    def attach(item: np.ndarray | bytes) -> dict[str, Any]:
        description: dict[str, Any]
        if isinstance(item, bytes):
            description, raw = {"attached": "packet"}, item
        else:
            description, raw = {"attached": "floats"}, item.astype("<f4").tobytes()
        description |= {"at": len(attachments), "size": len(raw)}
        attachments.extend(raw)
        return description

    text = json.dumps(value, default=attach, separators=(",", ":"), allow_nan=False).encode()
    return len(text).to_bytes(4, "little") + text + attachments
