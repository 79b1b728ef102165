"""LaTeX as MathML, which a browser typesets with no script and no download."""

import re
from contextlib import suppress
from functools import lru_cache
from html import escape, unescape
from json import dumps
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

# As in Pandoc, "$5 and $6" is no formula: the dollars hug it, and no digit follows.
_FORMULA = re.compile(r"\$\$(.+?)\$\$|\$(?! )([^$]+)(?<! )\$(?!\d)|\\\((.+?)\\\)", re.DOTALL)
# In TOML's double quotes, the start of \tau, \frac, \beta, \rho and \nu is an escape.
_SWALLOWED = re.compile(r"[\t\f\b\r](?=[a-z])|\n(?=(u|abla|eq?)\b)")
_MACROS = re.compile(r"\\(def|(re)?new|Declare)")
_LOOKS = re.compile(
    r"mathvariant|stretchy|fence|form|accent(under)?|displaystyle|scriptlevel|width|[lr]space"
    r"|linethickness|m(in|ax)size|columnalign|movablelimits"
)


def with_maths(text: str) -> str:
    """HTML for a user's text. What stands between $ and $, or \\( and \\), is typeset."""
    html, end = "", 0
    for match in _FORMULA.finditer(text):
        latex = _SWALLOWED.sub(lambda letter: dumps(letter[0])[1:-1], match[match.lastindex or 0])
        html += _prose(text[end : match.start()]) + typeset(latex)
        end = match.end()
    return html + _prose(text[end:])


@lru_cache(maxsize=512)
def typeset(latex: str) -> str:
    """What cannot be read stays as text. So does a macro, which could expand without end."""
    with suppress(Exception):  # The converter's own share no base class.
        if not _MACROS.search(latex):
            return _written(convert_to_element(latex))
    return f"<code>{escape(latex)}</code>"


def _prose(text: str) -> str:
    return re.sub(r"\n\s*\n", "<br>", escape(text))


def _written(element: Element) -> str:
    """The converter's own writer would let \\text, \\href and \\style through as HTML."""
    tag = element.tag if re.fullmatch(r"m[a-z]+", element.tag) else "mrow"
    looks = "".join(f' {k}="{escape(v)}"' for k, v in element.items() if _LOOKS.fullmatch(k))
    inside = escape(unescape(element.text or "")) + "".join(map(_written, element))
    return f"<{tag}{looks}>{inside}</{tag}>"
