"""Run once by `panel serve dashboard`, as its server starts."""

import sys
from typing import Any

from dashboard.app.under_panel import take_over
from dashboard.cli.serve import from_panel_arguments

try:
    VENUE, PUBLIC_URL = from_panel_arguments(*sys.argv[1:])
except ValueError as error:
    sys.exit(f"kdvlab: {error}")


def on_server_loaded(server_context: Any) -> None:
    take_over(server_context.application_context, VENUE, PUBLIC_URL)
