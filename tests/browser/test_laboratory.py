import numpy as np
import pytest

from kdvcore.schemes import SCHEMES


def open_tab(tab, name):
    tab.page.get_by_role("tab", name=name).click()


def test_all_schemes_run_side_by_side_and_show_their_method(tab):
    tab.page.get_by_text("More", exact=True).click()
    for count, scheme in enumerate(list(SCHEMES.values())[2:], start=3):
        tab.page.get_by_role("checkbox", name=scheme.label).check()
        tab.until(f"curves('error').length === {count}")
    assert len(set(tab.page.evaluate("curves('wave', 'color')"))) == len(SCHEMES) + 1
    open_tab(tab, "Method")
    for scheme in SCHEMES.values():
        tab.sees(scheme.regularity)
    lines = sum(len(scheme.formula) for scheme in SCHEMES.values())
    assert tab.page.locator(".formula > mjx-container").count() == lines
    assert tab.page.locator("[data-mjx-error]").count() == 0
    tab.click("both")
    tab.until("curves('error').length === 2")


def test_a_lesson_loads_and_its_collision_shows_in_space_and_time(tab):
    tab.choose("Lesson", "Two solitons collide")
    tab.sees("The tall soliton overtakes")
    tab.choose("Playback speed", "8×")
    open_tab(tab, "Space–time")
    tab.until("clock === 24 && curves('spacetime', 'image')[0]?.at(-1) > 0")
    image = np.reshape(tab.curves("spacetime", "image")[0], (200, 512))
    travelled = (image[-1].argmax() - image[0].argmax()) * 30 * np.pi / 512
    assert travelled - 2 * 24 * 199 / 200 == pytest.approx(2.1, abs=0.3)


def test_the_spectrum_is_live_and_stops_when_hidden(tab):
    assert tab.page.evaluate("named('spectrum') === undefined")
    open_tab(tab, "Spectrum")
    tab.until("curves('spectrum').length === 3")
    # By keys, for a click may scroll the tab out of sight, and that stops it too.
    tab.page.keyboard.press("k")
    tab.page.get_by_role("button", name="Play", exact=True).wait_for()
    expected = np.abs(np.fft.rfft(tab.curves("wave")[0]))[1:20] / 512
    assert tab.curves("spectrum")[0][:19] == pytest.approx(expected, rel=1e-4)
    open_tab(tab, "Invariants")
    tab.until("curves('momentum')[0]?.length > 0")
    frozen = tab.curves("spectrum")[0]
    tab.page.keyboard.press("r")
    tab.until("clock === 0")
    tab.page.keyboard.press("k")
    tab.until("clock > 1")
    assert (tab.curves("spectrum")[0] == frozen).all()


def test_the_transport_stays_in_view_above_an_open_tab(tab):
    open_tab(tab, "Spectrum")
    tab.until("document.querySelector('.tabs').getBoundingClientRect().bottom < innerHeight + 1")
    assert tab.page.evaluate("scrollY") > 300
    assert tab.page.evaluate("document.elementFromPoint(700, 20).closest('.transport') !== null")


def test_the_invariants_show_order_one_gaining_energy(tab):
    open_tab(tab, "Invariants")
    tab.until("curves('hamiltonian', 'xs')[0]?.at(-1) > 3")
    first, second = tab.curves("momentum")
    assert first[-1] > 100 * second[-1] > 1e-4
    assert max(row.max() for row in tab.curves("mass")) < 1e-14


def test_a_finished_study_fits_the_orders_and_its_points_play(tab):
    tab.choose("Lesson", "The paper's order plot for a soliton")
    tab.sees("A soliton is smooth")
    open_tab(tab, "Convergence")
    tab.click("Run study")
    tab.sees("Study finished")
    assert tab.page.locator("tfoot td").all_inner_texts() == ["1.01", "2.00"]
    assert tab.page.evaluate("named('slopes').data.Label") == ["slope 1", "slope 2"]
    tab.page.wait_for_timeout(500)
    tab.page.mouse.click(*tab.point("study", 0.05, 2.79e-2))
    tab.sees("Previous run: τ = 0.01")
    assert tab.page.get_by_role("textbox", name="Time step").input_value() == "0.05"
    tab.click("against computing time")
    tab.sees("computing time (s)")
    seconds = tab.page.evaluate("named('points').data.x")
    assert len(set(seconds)) == 14
    assert tab.page.get_by_text("The settings have changed").count() == 0
    tab.type("Soliton speed", "2")
    open_tab(tab, "Convergence")
    tab.sees("The settings have changed since this study")


def test_a_study_can_be_refused_or_cancelled_while_the_wave_plays(tab):
    open_tab(tab, "Convergence")
    tab.type("Smallest τ", "1e-9")
    tab.click("Run study")
    tab.sees("at most 2,000,000 steps")
    tab.type("Smallest τ", "1e-5")
    tab.click("Run study")
    tab.until("named('points')?.data.x.length > 3")
    tab.rewind()
    tab.click("Play")
    tab.until("clock > 0.5")
    tab.click("Cancel")
    tab.sees("Study cancelled")
    tab.sees("blew up")
    progress = tab.page.locator("progress").get_attribute("value")
    tab.page.wait_for_timeout(1000)
    assert tab.page.locator("progress").get_attribute("value") == progress
    assert float(progress) < 1
