"""Run once for each browser tab by `panel serve dashboard`."""

from dashboard.app.page import build_page

build_page().servable(title="KdV Lab", location=False)
