"""A recursive-descent parser. Where readers would disagree on a meaning, it asks for brackets.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = ("+" | "-") signed | atom ["^" signed]
atom    = number | symbol | bracketed | function ["^" atom] (bracketed | bare argument)
"""

from typing import NoReturn

from kdvcore.formula import terms
from kdvcore.formula.terms import SYMBOLS, Term
from kdvcore.formula.tokens import FormulaError, Token, tokenize

MOST_NESTING = 30
CLOSERS = {"(": ")", "[": "]", "{": "}", "|": "|"}


def parse(text: str, *, allow_x: bool = True) -> Term:
    """Read a formula in x. Raises `ValueError`, pointing at the place, if that is impossible."""
    return _Parser(text, allow_x).formula()


class _Parser:
    def __init__(self, text: str, allow_x: bool) -> None:
        self._text, self._allow_x = text, allow_x
        self._tokens = tokenize(text)[::-1]
        self._open: list[str] = []
        self._depth = 0

    def formula(self) -> Term:
        term = self._sum()
        if self._next.kind != "end":
            self._fail(f"this {self._next.text!r} has no partner")
        return term

    def _sum(self) -> Term:
        term = self._product()
        while operator := self._take("+", "-"):
            term = (terms.add if operator.kind == "+" else terms.subtract)(term, self._product())
        return term

    def _product(self) -> Term:
        minus = self._take("-")
        term, divided = self._signed(), False
        while True:
            if operator := self._take("*", "/"):
                divided = operator.kind == "/"
                term = (terms.divide if divided else terms.multiply)(term, self._signed())
            elif not self._factor_follows:
                return terms.negative(term) if minus else term
            elif divided:
                self._fail("this is ambiguous; add brackets, as in (1/2) x or 1/(2 x)")
            elif self._next.kind == "number":
                self._fail("an operator such as * or ^ is missing before this number")
            else:
                term = terms.multiply(term, self._signed())

    def _signed(self, *, may_be_power: bool = True) -> Term:
        self._depth += 1
        if self._depth > MOST_NESTING:
            self._fail(f"it is nested more than {MOST_NESTING} deep")
        if sign := self._take("+", "-"):
            term = self._signed(may_be_power=may_be_power)
            term = terms.negative(term) if sign.kind == "-" else term
        else:
            term = self._atom()
            if self._next.kind == "^" and not may_be_power:
                self._fail("this is ambiguous; write (a^b)^c or a^(b^c)")
            if self._take("^"):
                term = terms.power(term, self._exponent(of_e=term is SYMBOLS["e"]))
        self._depth -= 1
        return term

    def _exponent(self, *, of_e: bool) -> Term:
        """e^-x^2 has one reading. In e^2x and e^-x/2, it is not clear where the exponent ends."""
        bracketed = self._next.kind in CLOSERS
        exponent = self._signed(may_be_power=of_e and not bracketed)
        touching = self._factor_follows and not self._text[self._next.position - 1].isspace()
        if of_e and not bracketed and (touching or self._next.kind == "/"):
            self._fail("this is ambiguous; put the exponent in brackets")
        return exponent

    def _atom(self) -> Term:
        if token := self._take("number"):
            if float(token.text) == float("inf"):
                self._fail("this number is too large", token)
            value = float(token.text)
            return terms.negative(terms.number(-value)) if value < 0 else terms.number(value)
        if token := self._take("symbol"):
            if token.text == "x" and not self._allow_x:
                self._fail("x has no value here", token)
            return SYMBOLS[token.text]
        if token := self._take("function"):
            return self._call(token.text)
        return self._bracketed()

    def _bracketed(self) -> Term:
        opener = self._take(*CLOSERS)
        if opener is None:
            self._fail("a number, x, a function or a bracket should come here")
        self._open.append(opener.kind)
        term = self._sum()
        closer = CLOSERS[self._open.pop()]
        if not self._take(closer):
            if self._next.kind == "end":
                self._fail(f"this {opener.text!r} is never closed", opener)
            self._fail(f"{closer!r} should come here")
        return terms.call("abs", term) if closer == "|" else term

    def _call(self, name: str) -> Term:
        exponent = None
        if self._take("^"):
            start = self._next
            if start.kind != "-":
                exponent = self._atom() if start.kind == "number" else self._bracketed()
            if exponent is None or exponent(0.0) == -1:
                self._fail(f"this is ambiguous; write 1/{name}(x) for a reciprocal", start)
        argument = self._bracketed() if self._next.kind in CLOSERS else self._bare_argument(name)
        term = terms.call(name, argument)
        return terms.power(term, exponent) if exponent else term

    def _bare_argument(self, name: str) -> Term:
        """The 2πx of `sin 2πx`. A root sign covers one number or symbol only."""
        if self._next.kind not in ("number", "symbol"):
            self._fail(f"{name} needs an argument, as in {name}(x)")
        term = self._atom()
        while self._next.kind == "symbol" and name != "sqrt":
            term = terms.multiply(term, self._atom())
        unclear = ("^", "symbol") if name == "sqrt" else ("^", "/", "*", "(", "[", "{")
        then_a_function = self._next.kind == "*" and self._tokens[-2].kind == "function"
        if self._next.kind in unclear and not then_a_function:
            self._fail(f"this is ambiguous; use brackets, as in {name}(2x) or {name}^2(x)")
        return term

    @property
    def _next(self) -> Token:
        return self._tokens[-1]

    @property
    def _factor_follows(self) -> bool:
        if self._next.kind == "|":
            return self._open[-1:] != ["|"]
        return self._next.kind in ("number", "symbol", "function", *CLOSERS)

    def _take(self, *kinds: str) -> Token | None:
        return self._tokens.pop() if self._next.kind in kinds else None

    def _fail(self, problem: str, token: Token | None = None) -> NoReturn:
        raise FormulaError(problem, self._text, (token or self._next).position)
