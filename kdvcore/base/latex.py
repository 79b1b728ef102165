"""Numbers as LaTeX."""


def latex_number(value: float) -> str:
    digits, _, exponent = f"{value:.10g}".partition("e")
    return rf"{digits}\cdot 10^{{{int(exponent)}}}" if exponent else digits
