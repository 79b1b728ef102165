"""The options that describe a problem, shared by `run` and `study`."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from dashboard.cli import scheme_file
from dashboard.common.lessons import LESSONS
from kdvcore.base import checks
from kdvcore.files.profile import read_profile
from kdvcore.files.settings_file import read_settings
from kdvcore.files.text import MOST_BYTES
from kdvcore.formula import parse
from kdvcore.formula.numerals import parse_number
from kdvcore.problem.initial import INITIAL_CONDITIONS
from kdvcore.problem.parameters import PREFIX
from kdvcore.problem.settings import ALL_NUMBERS, Settings
from kdvcore.schemes import SCHEMES, Scheme, as_scheme, free_name, scheme_from
from kdvcore.spectral.norms import NORMS

T = TypeVar("T")

PRESETS = [name for name, condition in INITIAL_CONDITIONS.items() if not condition.is_own]


def add_arguments(parser: argparse.ArgumentParser, *, with_tau: bool) -> None:
    source = parser.add_argument_group("the problem (one of)").add_mutually_exclusive_group(
        required=True
    )
    source.add_argument("--lesson", metavar="NAME", help=", ".join(LESSONS))
    source.add_argument("--initial", metavar="NAME", help=", ".join(PRESETS))
    source.add_argument("--formula", metavar="TEXT", help="u0(x), such as '3 sech^2(x/2)'")
    source.add_argument(
        "--profile", metavar="FILE", type=Path, help="u, or x and u: text, .mat, .npy, .npz or .nc"
    )
    source.add_argument("--settings", metavar="FILE", type=Path, help="as saved by the page")

    changes = parser.add_argument_group("changes to it; numbers may be written like 20pi")
    changes.add_argument(
        "--scheme", action="append", metavar="NAME", help=f"{', '.join(SCHEMES)}; may be repeated"
    )
    changes.add_argument(
        "--scheme-formula",
        action="append",
        default=[],
        metavar="TEXT",
        help="race this scheme too, as 'mine', such as 'E(u + tau*N(u))'; may be repeated",
    )
    scheme_file.add_argument(parser)
    changes.add_argument(
        "--param",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the formula; may be repeated",
    )
    changes.add_argument("--norm", choices=NORMS)
    for name, knob in ALL_NUMBERS.items():
        if with_tau or name != "tau":
            changes.add_argument(_flag(name), metavar="N", help=knob.label)


def settings_from(options: argparse.Namespace, *, own_schemes: list[str]) -> Settings:
    """`own_schemes` is the default for a formula or a profile."""
    racing = scheme_file.load(options.scheme_file)
    settings = _settings(options, own_schemes)
    typed = list[Scheme]()
    for text in options.scheme_formula:
        typed.append(scheme_from(text, free_name("mine", [*settings.schemes, *typed])))
    named = [name.strip() for names in options.scheme or () for name in names.split(",")]
    known = [*settings.schemes, *typed]
    chosen = [as_scheme(name, known) for name in named] or [*settings.schemes, *racing]
    return settings.replace(schemes=[*chosen, *typed])


def names_schemes(options: argparse.Namespace) -> bool:
    return bool(options.scheme or options.scheme_file or options.scheme_formula)


def parameter_texts(options: argparse.Namespace) -> dict[str, str]:
    """By their keys among the settings, however their names were spelled."""
    texts = {}
    for entry in options.param:
        name, equals, text = entry.partition("=")
        if not equals or len(names := parse(name).parameters) != 1:
            raise ValueError(f"--param takes NAME=VALUE, as in A=2, not {entry!r}")
        texts[PREFIX + names[0]] = text
    return texts


def _settings(options: argparse.Namespace, own_schemes: list[str]) -> Settings:
    changes: dict[str, Any] = {
        name: parse_number(_flag(name), text)
        for name in ALL_NUMBERS
        if (text := getattr(options, name, None)) is not None
    }
    changes |= {
        key: parse_number("--param", text) for key, text in parameter_texts(options).items()
    }
    if options.norm:
        changes["norm"] = options.norm

    if options.lesson is not None:
        return LESSONS[checks.one_of("--lesson", options.lesson, LESSONS)].settings.replace(
            **changes
        )
    if options.initial is not None:
        return Settings.preset(checks.one_of("--initial", options.initial, PRESETS), **changes)
    if options.settings is not None:
        return _read(options.settings, read_settings).replace(**changes)
    changes = {"schemes": own_schemes} | changes
    if options.formula is not None:
        return Settings.preset("formula", formula=options.formula, **changes)
    profile = _read(options.profile, read_profile)
    settings = Settings.preset(**profile.as_changes() | changes)
    for note in profile.notes:
        print(f"note: {note}", file=sys.stderr)
    return settings


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _read(path: Path, reader: Callable[[bytes], T]) -> T:
    try:
        with path.open("rb") as file:
            return reader(file.read(MOST_BYTES + 1))
    except OSError as error:
        raise ValueError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
