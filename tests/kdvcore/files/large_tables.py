"""Tables at and beyond the limits, for the tests and the benchmark."""

import numpy as np

# Each is a unit, how often it repeats, what precedes it, and the expected message.
OVERSIZED = {
    "one row": ("1,", 1_900_000, "", "line 1: the row is too long"),
    "one row, no last comma": (",1", 1_900_000, "1", "line 1: the row is too long"),
    "one row of spaces": ("1 ", 1_900_000, "", "line 1: the row is too long"),
    "one row, quoted": ('"1" ', 990_000, "", "line 1: the row is too long"),
    "one row, headed": (",1", 1_900_000, "x,u", "line 1: the row is too long"),
    "512 × 201": ("0.123456," * 200 + "1\n", 512, "", "line 1: there are 201 columns"),
    "30 × 60001": ("1," * 60_000 + "1\n", 30, "", "line 1: there are 60001 columns"),
    "65536 × 20": ("1;" * 19 + "1\n", 65_536, "", "line 1: there are 20 columns"),
    "65536 × 3": ("1.5,2.5,3.5\n", 65_536, "", "line 1: there are 3 columns"),
    "a wide table of words": ("a," * 200 + "a\n", 9000, "", "more than 393216 cells"),
    "one row too many": ("1.5,2.5\n", 65_537, "", "has 65537 rows"),
    "rows with remarks": ("1,2,ok\n", 190_000, "x,u,note\n", "has 190001 rows"),
    "short lines": ("1\n", 2_000_000, "", "more than 196608 lines"),
    "blank lines": ("\n", 4_000_000, "", "counting blank lines"),
    "carriage returns": ("\r", 390_000, "", "counting blank lines"),
    "comments": ("#\n", 2_000_000, "", "blank lines and comments"),
    "long comments": ("# a remark of twenty\n", 190_000, "", "holds no numbers"),
    "separators": (",", 4_000_000, "", "holds no numbers"),
    "rows of separators": (";" * 20 + "\n", 190_000, "", "holds no numbers"),
    "Mathematica's pairs": ("{1,2},", 660_000, "{", "has 660001 rows"),
    "complex values": ("1 + 0i,", 570_000, "", "more than 131072 complex values"),
    "fences": ("```\n", 190_000, "", "holds no numbers"),
    "full-width digits": ("１，", 660_000, "", "line 1: the row is too long"),
}
X = np.arange(65_536) / 8
U = np.round(np.sin(X / 100), 6)


def largest():
    pairs = list(zip(X.tolist(), U.tolist(), strict=True))
    return {
        "x and u": "".join(f"{x:.18e},{u:.18e}\n" for x, u in pairs),
        "decimal commas": "".join(f"{x};{u}\r\n" for x, u in pairs).replace(".", ","),
        "x and u among 20 columns": ("a," * 18 + "u,x\n")
        + "".join("1," * 18 + f"{u},{x}\n" for x, u in pairs),
        "padded with empty columns": "".join(f"{x},{u}{',' * 30}\n" for x, u in pairs),
        "along rows": "\n".join(",".join(map(str, row)) for row in zip(*pairs, strict=True)),
    }
