"""Opens tabs one at a time, so that those who are playing get their frames in between."""

import asyncio
from time import monotonic
from typing import Any

from dashboard.live.pacing import LONG_QUEUE, SHORTEST_PERIOD, pacer_of

PAUSE_SECONDS = 0.015
"""After each opening: a batch needs several turns of the event loop."""


def install(context: Any) -> None:
    """`context` is Bokeh's `ApplicationContext` for the page."""
    create, turn = context.create_session_if_needed, asyncio.Lock()
    last_opening = 0.0

    async def create_in_turn(session_id: str, *arguments: Any, **options: Any) -> Any:
        nonlocal last_opening
        if any(session.id == session_id for session in context.sessions):
            return await create(session_id, *arguments, **options)
        pacer = pacer_of(asyncio.get_running_loop())
        pacer.waiting_tabs += 1
        try:
            async with turn:
                await asyncio.sleep(PAUSE_SECONDS)
                if pacer.waiting_tabs >= LONG_QUEUE and monotonic() > last_opening + 1:
                    await asyncio.sleep(SHORTEST_PERIOD)  # Those inside first get a long batch.
                last_opening = monotonic()
                return await create(session_id, *arguments, **options)
        finally:
            pacer.waiting_tabs -= 1

    context.create_session_if_needed = create_in_turn
