"""Settings as a small JSON file. docs/formats.md describes it."""

import json
import re
import reprlib
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from kdvcore.files.text import decode
from kdvcore.formula.saved import as_saved
from kdvcore.problem.initial import INITIAL_CONDITIONS
from kdvcore.problem.parameters import PREFIX
from kdvcore.problem.settings import SCHEME_PREFIX, WORDS, Settings
from kdvcore.schemes import SCHEMES

FORMAT = "kdvlab-settings"
VERSION = 1


def write_settings(settings: Settings, **tables: Mapping[str, Any]) -> bytes:
    """Each of the further `tables` becomes a member beside the settings."""
    members = [f'  "format": "{FORMAT}"', f'  "version": {VERSION}']
    for name, table in ({"settings": settings.as_dict()} | tables).items():
        body = ",\n".join(f"    {json.dumps(k)}: {json.dumps(v)}" for k, v in table.items())
        members.append(f'  "{name}": {{\n{body}\n  }}')
    return ("{\n" + ",\n".join(members) + "\n}\n").encode()


def is_settings_file(content: bytes) -> bool:
    """Whether it starts as a JSON object does, in any encoding."""
    return bool(re.match(rb'[^ -~]*[\s\0]*\{[\s\0]*"[^"]*"[\s\0]*:', content[:200]))


def read_settings(content: bytes) -> Settings:
    return read_members(content)[0]


def read_members(content: bytes) -> tuple[Settings, dict[str, Any]]:
    """The settings, and the whole file."""
    try:
        document = json.loads(decode(content), object_pairs_hook=_by_plain_name)
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
    except RecursionError:
        raise ValueError("this JSON is nested too deeply to be a settings file") from None
    if not isinstance(document, dict) or _plain(document.get("format")) != FORMAT:
        raise ValueError(f'this is not a settings file: it lacks "format": "{FORMAT}"')
    if document.get("version") is None:
        raise ValueError(f'the file lacks its version: add "version": {VERSION}')
    check_version(document["version"], VERSION, '"version": ')
    if not isinstance(document.get("settings"), dict):
        raise ValueError('the file lacks its "settings"')
    values = {name: _respelled(name, value) for name, value in document["settings"].items()}
    return Settings.preset(**values), document


def _plain(word: Any) -> Any:
    return unicodedata.normalize("NFKC", word).strip().casefold() if isinstance(word, str) else word


def _by_plain_name(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Of "tau" and "Tau", neither may silently win."""
    entries: dict[str, Any] = {}
    for name, value in pairs:
        is_users = name.strip().startswith((PREFIX, SCHEME_PREFIX))  # There, A and a differ.
        key = name.strip() if is_users else _plain(name)
        if entries.setdefault(key, value) is not value and entries[key] != value:
            raise ValueError(f"{reprlib.repr(key)} is given twice, with different values")
    return entries


def check_version(version: Any, known: int, spelling: str) -> None:
    number = 0.0
    with suppress(TypeError, ValueError, OverflowError):
        number = 0.0 if isinstance(version, bool) else float(version)
    if number > known and number.is_integer():
        raise ValueError(
            f"the file has version {number:g}, and this KdV Lab reads version {known}: "
            "it may need an update"
        )
    if number != known:
        raise ValueError(f"{reprlib.repr(version)} is not a version: write {spelling}{known}")


def _respelled(name: str, value: Any) -> Any:
    """Known words in our own spelling; anything else keeps its meaning."""
    if name == "formula" and isinstance(value, str):
        return as_saved(value)
    vocabularies = {"initial": [*INITIAL_CONDITIONS], "schemes": [*SCHEMES], **WORDS}
    if name not in vocabularies:
        return value
    known = {_plain(word): word for word in vocabularies[name]}

    def ours(word: Any) -> Any:
        return known.get(_plain(word), word) if isinstance(word, str) else word

    return [ours(word) for word in value] if isinstance(value, list) else ours(value)
