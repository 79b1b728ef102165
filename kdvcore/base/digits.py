"""One spelling for every number that a user reads. assets/js/commands.js has its twin."""


def spelled(value: float, digits: int = 6) -> str:
    """Plain from 0.0001 to under a million, and otherwise like 1.5e-7."""
    rounded = float(f"{value:.{digits}g}")
    mantissa, _, exponent = f"{rounded:.{max(digits, 6)}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa
