from dashboard.links import open_link
from dashboard.views.pens import wave_pens


def alphas_at_the_end(lesson):
    simulation = open_link({"lesson": lesson})
    frame = simulation.advance()
    columns, legend = wave_pens(simulation.run, frame)
    assert legend.count("(stopped)") == len(simulation.run.failures) > 0
    return dict(zip(simulation.settings.schemes, columns["alpha"], strict=False))


def test_a_stopped_wave_is_fainter_the_wilder_it_is():
    rough, smooth = alphas_at_the_end("rough-data"), alphas_at_the_end("blow-up")
    assert rough["lawson4"] <= 0.15
    assert 0.3 <= smooth["exp1"] < 1
    assert rough["exp2"] == 1
