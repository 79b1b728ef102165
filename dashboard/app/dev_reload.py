"""Reloads the tab when `panel serve --dev` sees a source file change."""

from typing import Any

import panel as pn
from panel.custom import JSComponent


class Reloader(JSComponent):
    """Obeys the session's `Location`, which stays off the page.

    On the page, it would put back the address that the tab was opened at, and lose the settings.
    """

    _esm = "export function render({model}) { model.on('msg:custom', () => location.reload()) }"

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        if pn.state.location is not None:
            pn.state.location.param.watch(lambda _: self._send_msg("reload"), "reload")
