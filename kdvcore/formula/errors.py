"""How a refusal points at its place."""


class FormulaError(ValueError):
    """A formula that cannot be read. The message points at `position`, counted from 0."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        excerpt = f"{text[max(position - 20, 0) : position]}▶{text[position : position + 20]}"
        printable = "".join(c if c.isprintable() else " " for c in excerpt)
        super().__init__(f"formula, at character {position + 1} ({printable}): {problem}")
        self.position = position
