import re

import numpy as np
import pytest

from tests.rig import KDVLAB, ROOT, served


def test_the_manuals_scheme_races_on_the_page(new_tab, tmp_path):
    example = re.search(
        r"```python\n(.*?)```", (ROOT / "docs/own-scheme.md").read_text("utf-8"), re.S
    )
    faulty = "@kdv.scheme(order=1)\ndef faulty(u, op):\n    return u[1:]\n"
    (tmp_path / "mine.py").write_text(example[1] + faulty, "utf-8")
    with served(KDVLAB, "serve", "--scheme-file", str(tmp_path / "mine.py")) as server:
        tab = new_tab("?t_end=2&points=128&tab=sweep", url=server.url)
        tab.sees("faulty returned float64 of shape (127,)")
        assert len(set(tab.page.evaluate("curves('wave', 'color')"))) == 5
        tab.click("Run sweep")
        tab.sees("lawson1: order 1.0")
        tab.page.goto("about:blank")


def test_an_unknown_name_gets_a_slider_and_travels_in_the_link(new_tab):
    tab = new_tab("?initial=formula")
    tab.type("Formula for", "3 c sech^2(sqrt(c)/2 (x - c t - x_0))")
    tab.sees("t is 0")
    tab.type("x_0", "5")
    tab.page.get_by_role("slider", name="c", exact=True).press("End")
    tab.until("location.search.includes('param_c=5&param_x_0=5')")
    tab.page.reload()
    tab.until("clock > 0")
    u = tab.initial_wave()
    assert (u.max(), np.linspace(-10, 10, u.size)[u.argmax()] * np.pi) == pytest.approx(
        (15, 5), abs=0.2
    )
