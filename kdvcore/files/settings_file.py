"""Settings as a small JSON file. docs/formats.md describes it."""

import json
import reprlib

from kdvcore.files.text import decode
from kdvcore.problem.settings import Settings

FORMAT = "kdvlab-settings"
VERSION = 1


def write_settings(settings: Settings) -> bytes:
    lines = (f"    {json.dumps(k)}: {json.dumps(v)}" for k, v in settings.as_dict().items())
    body = ",\n".join(lines)
    head = f'  "format": "{FORMAT}",\n  "version": {VERSION},\n'
    return f'{{\n{head}  "settings": {{\n{body}\n  }}\n}}\n'.encode()


def read_settings(content: bytes) -> Settings:
    try:
        document = json.loads(decode(content))
    except json.JSONDecodeError as error:
        raise ValueError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None
    except RecursionError:
        raise ValueError("this JSON is nested too deeply to be a settings file") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f'this is not a settings file: it lacks "format": "{FORMAT}"')
    if document.get("version") != VERSION:
        raise ValueError(
            f"the file has version {reprlib.repr(document.get('version'))}, and this KdV Lab reads "
            f"version {VERSION}: it may need an update"
        )
    if not isinstance(document.get("settings"), dict):
        raise ValueError('the file lacks its "settings"')
    return Settings.preset(**document["settings"])
