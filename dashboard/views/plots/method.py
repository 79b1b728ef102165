"""Each chosen scheme's formula, order, regularity and source."""

from html import escape

import panel as pn

from dashboard.common.pens import pen_of
from dashboard.live.scenes import legend_entry
from dashboard.live.stream import Update
from dashboard.views.parts.chart_view import WatchedView
from dashboard.views.parts.widgets import latex
from kdvcore.runs.run import Frame
from kdvcore.schemes import SCHEMES, Scheme

NOTATION = (
    r"<p>Written for the paper's equation \(u_t = Lu + N(u)\), to which every other is rescaled, "
    r"with \(L = -\partial^3 + \alpha\partial\) and \(N(u) = \tfrac12\partial(u^2)\). Here \(u\) "
    r"is \(u^n\) without its mean \(\alpha\), \(E = e^{\tau L}\) and \(D = \partial^{-1}\).</p>"
)


class MethodView(WatchedView):
    key = "method"

    def build(self) -> pn.viewable.Viewable:
        self._pane = latex()
        return self._pane

    def draw_scene(self, frame: Frame) -> Update:
        cards = "".join(_card(SCHEMES[name]) for name in self._simulation.settings.schemes)
        self._pane.object = f'<div class="cards">{cards}</div>{NOTATION}'
        return {}


def _card(scheme: Scheme) -> str:
    formula = "".join(rf'<div class="formula">\({line}\)</div>' for line in scheme.formula)
    name = legend_entry(scheme.label, pen_of(scheme.name))
    return (
        f"<section><h3>{name} <code>{scheme.name}</code></h3>{formula}"
        f"<p><b>Order {scheme.order}.</b> {escape(scheme.regularity)}</p>"
        f'<p class="source">{escape(scheme.source)}.</p></section>'
    )
