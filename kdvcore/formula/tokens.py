"""Splits a formula into tokens, bringing the spellings of Python, MATLAB and print to one."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches

from kdvcore.formula.terms import FUNCTIONS, SYMBOLS

MOST_CHARACTERS = 400

_ALIASES = {"π": "pi", "√": "sqrt", "log": "ln", "atan": "arctan", "sgn": "sign"}
_NAMES = sorted([*FUNCTIONS, *SYMBOLS, *_ALIASES], key=len, reverse=True)
_OPERATORS = {
    "**": "^", ".^": "^", ".*": "*", "./": "/", "·": "*", "⋅": "*", "×": "*", "∗": "*", "÷": "/",
    "\\cdot": "*", "−": "-", "–": "-", **{symbol: symbol for symbol in "^*/+-()[]{}|"},
}  # fmt: skip
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")

# "u0 =", "u(x, 0) =", "u0[x_] :=", and after any of them "@(x)" or "lambda x:".
_LEAD = re.compile(
    r"\s*(?:[ufy]_?[0₀]?\s*(?:[(\[][xt0_,= ]*[)\]]\s*)?:?=)?\s*(?:@\(x\)|lambda x\s*:)?",
    re.IGNORECASE,
)
_TOKEN = re.compile(
    rf"""(?P<space>\s+|;\s*$|(?:np|numpy|[Mm]ath)\.|\\(?:left|right|[,!]|(?!cdot)(?=[a-z])))
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    | (?P<fraction>[½⅓¼¾])
    | (?P<word>[A-Za-z]+|[π√])
    | (?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    | (?P<operator>{"|".join(map(re.escape, _OPERATORS))})""",
    re.VERBOSE,
)


class FormulaError(ValueError):
    """A formula that cannot be read. The message points at `position`, counted from 0."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        excerpt = f"{text[max(position - 20, 0) : position]}▶{text[position : position + 20]}"
        printable = "".join(c if c.isprintable() else " " for c in excerpt)
        super().__init__(f"formula, at character {position + 1} ({printable}): {problem}")
        self.position = position


@dataclass(frozen=True)
class Token:
    kind: str
    """One of "number", "symbol", "function" and "end", or else the operator itself."""
    text: str
    position: int


def tokenize(text: str) -> list[Token]:
    if len(text) > MOST_CHARACTERS:
        raise ValueError(f"formula must have at most {MOST_CHARACTERS} characters, not {len(text)}")
    lead = _LEAD.match(text)
    position, tokens = lead.end() if lead else 0, []
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            comma = "; write decimals with a point, and give a function one argument"
            hint = comma if text[position] == "," else ""
            raise FormulaError(f"{text[position]!r} has no meaning here{hint}", text, position)
        found = match.group()
        if match.lastgroup == "number":
            tokens.append(Token("number", found.replace("−", "-"), position))
        elif match.lastgroup == "fraction":
            tokens.append(Token("number", repr(unicodedata.numeric(found)), position))
        elif match.lastgroup == "word":
            tokens.extend(_split_word(found, text, position))
        elif match.lastgroup == "superscript":
            exponent = found.translate(_SUPERSCRIPTS)
            tokens += [Token("^", found, position), Token("number", exponent, position)]
        elif match.lastgroup == "operator":
            tokens.append(Token(_OPERATORS[found], found, position))
        position = match.end()
    return [*tokens, Token("end", "", len(text))]


def _split_word(word: str, text: str, position: int) -> Iterator[Token]:
    """Names may run together, as in `pix` or `xsinx`."""
    offset = 0
    while offset < len(word):
        name = next((n for n in _NAMES if word.lower().startswith(n, offset)), None)
        if name is None:
            close = get_close_matches(word.lower(), FUNCTIONS, n=1)
            hint = f"did you mean {close[0]}?" if close else f"it knows {', '.join(FUNCTIONS)}"
            hint = hint if len(word) > 2 else "the only variable is x, so put in a number"
            raise FormulaError(f"{word!r} is unknown; {hint}", text, position)
        meaning = _ALIASES.get(name, name)
        yield Token("function" if meaning in FUNCTIONS else "symbol", meaning, position + offset)
        offset += len(name)
