"""Compresses the page and its scripts, and lets a browser keep the scripts."""

from typing import Any

from tornado.httputil import HTTPHeaders, HTTPServerRequest
from tornado.web import GZipContentEncoding

KEEP = "max-age=86400"
"""For the few files whose address does not name their version."""

_packed: dict[tuple[str, str], bytes] = {}


class CompressOnce(GZipContentEncoding):
    """Compressing the scripts takes a fifth of a second, so only the first visitor waits for it."""

    def __init__(self, request: HTTPServerRequest) -> None:
        super().__init__(request)
        self._path = request.path if request.method == "GET" else ""
        self._key: tuple[str, str] | None = None
        self._collected: list[bytes] = []
        self._is_sent = False

    def transform_first_chunk(
        self, status_code: int, headers: HTTPHeaders, chunk: bytes, finishing: bool
    ) -> tuple[int, HTTPHeaders, bytes]:
        self._gzipping = self._gzipping and status_code == 200 and bool(self._path)
        if self._path.startswith("/static/") and status_code == 200:
            headers.setdefault("Cache-Control", KEEP)
            self._key = (self._path, headers["Etag"]) if "Etag" in headers else None
        if self._gzipping and self._key in _packed:
            self._is_sent, packed = True, _packed[self._key]
            more: dict[str, Any] = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
            headers.update(more | {"Content-Length": str(len(packed))})
            return status_code, headers, packed
        return super().transform_first_chunk(status_code, headers, chunk, finishing)

    def transform_chunk(self, chunk: bytes, finishing: bool) -> bytes:
        if self._is_sent:
            return b""
        chunk = super().transform_chunk(chunk, finishing)
        if self._gzipping and self._key:
            self._collected.append(chunk)
            if finishing:
                _packed[self._key] = b"".join(self._collected)
        return chunk
