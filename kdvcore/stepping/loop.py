"""The loop that every scheme runs in, and a step on NumPy. `kernel.py` compiles the same loop."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from kdvcore.base.arrays import Modes
from kdvcore.spectral.fourier import energy
from kdvcore.stepping.plan import Plan
from kdvcore.stepping.program import (
    AVERAGE,
    COMBINE,
    MULTIPLY,
    ONE_TO_GRID,
    RESULT,
    TO_GRID,
    TO_MODES,
)
from kdvcore.stepping.symbols import ONE, U, V

MOST_ITERATIONS = 60
# Relative errors, squared. On a long domain round-off stalls the iteration short of CONVERGED.
CONVERGED = 2e-15**2
STALLED = 2e-9**2

Stepper: TypeAlias = Callable[[Modes, int, float], tuple[Modes, int]]
"""From a state, a count and a ceiling for the energy: the last good state, and the steps taken."""
Evaluate: TypeAlias = Callable[[Modes, Any], None]
"""Fills the row `RESULT` from the rows `U` and `V`."""


def march(
    evaluate: Evaluate, rows: Modes, plan: Any, guess: Modes, count: int, ceiling: float
) -> int:
    """Take `count` steps in the row `U`, or stop before the one that fails. Returns how many."""
    for taken in range(count):
        if not guess.size:
            evaluate(rows, plan)
        elif not iterate(evaluate, rows, plan, guess):
            return taken
        if not energy(rows[RESULT]) <= ceiling:  # NaN fails this too.
            return taken
        accept(rows, U)
    return count


def iterate(evaluate: Evaluate, rows: Modes, plan: Any, guess: Modes) -> bool:
    """Whether the fixed-point iteration of an implicit step has found the next state."""
    size, previous = energy(rows[U]), np.inf
    carry(rows, guess)
    for _ in range(MOST_ITERATIONS):
        evaluate(rows, plan)
        change = accept(rows, V)
        remaining = change * min(change / previous, 1) if 0 < previous < np.inf else change
        if remaining <= CONVERGED * size or previous <= change <= STALLED * size:
            return True
        if not change < 400 * size:
            break
        previous = change
    return False


def accept(rows: Modes, row: int) -> float:
    """Move the result there. For the row `V`, returns the energy of the change."""
    change = energy(rows[RESULT] - rows[V]) if row == V else 0.0
    rows[row] = rows[RESULT]
    return change


def carry(rows: Modes, guess: Modes) -> None:
    rows[V] = guess * rows[U]


def on_numpy(
    evaluate: Evaluate, plan: Any, guess: Modes, u: Modes, count: int, ceiling: float
) -> tuple[Modes, int]:
    rows = np.zeros((RESULT + 1, u.size), complex)
    rows[U], rows[ONE, 0] = u, plan.points
    taken = march(evaluate, rows, plan, guess, count, ceiling)
    return rows[U].copy(), taken


def follow(states: Modes, plan: Plan) -> None:
    """Carry out a plan's instructions."""
    rows: list[Any] = [*states, *[None] * (len(plan.rows) - len(states))]
    parts, multipliers, scalars = plan.parts.tolist(), plan.multipliers, plan.scalars.tolist()
    for action, row, start, stop in plan.instructions.tolist():
        if action == COMBINE:
            first, *others = [multipliers[i] * rows[a] for i, a, _ in parts[start:stop]]
            rows[row] = sum(others, first)
        elif action == MULTIPLY:
            first, *others = [
                rows[a] * rows[b] if scalars[i] == 1 else scalars[i] * rows[a] * rows[b]
                for i, a, b in parts[start:stop]
            ]
            rows[row] = sum(others, first)
        elif action == AVERAGE:
            rows[row] = np.full(plan.points, rows[parts[start][1]].sum() / plan.points)
        elif action == TO_GRID:
            rows[row:start] = np.fft.irfft(rows[row:start], plan.points, norm="forward")
        elif action == TO_MODES:
            rows[row:start] = np.fft.rfft(rows[row:start])
        elif action == ONE_TO_GRID:
            rows[row] = np.fft.irfft(rows[start], plan.points, norm="forward")
        else:
            rows[row] = np.fft.rfft(rows[start])
    states[RESULT] = rows[RESULT]
