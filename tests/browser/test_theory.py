import pytest


def marked(tab, count):
    tab.until(f"curves('wave.backdrop').length === {count}")
    return [row[0] for row in tab.curves("wave.backdrop")]


def test_marks_follow_the_hump_and_can_be_switched_off(new_tab):
    tab = new_tab("?tab=solitons")
    tab.sees("3.600")
    assert marked(tab, 0) == []
    tab.choose("Initial condition", "Gaussian hump")
    assert marked(tab, 4) == pytest.approx([6.4928, 3.7568, 1.6266, 0.2614], abs=1e-4)
    tab.type("Height", "8")
    assert marked(tab, 6)[0] > 13
    tab.click("Marks")
    assert marked(tab, 0) == []
    tab.choose("Initial condition", "Zabusky–Kruskal cosine")
    tab.sees("no flat background")


def test_a_collision_leaves_its_dashed_tracks_by_the_predicted_shifts(new_tab):
    tab = new_tab("?lesson=collision&playback=8")
    tab.until("curves('spacetime.backdrop').length === 2")
    assert [x[1] - x[0] for x in tab.curves("spacetime.backdrop", "xs")] == pytest.approx(
        [48, 19.2], rel=1e-4
    )
    tab.page.get_by_role("tab", name="Solitons").click()
    tab.until("clock === 24")
    cells = tab.page.locator("#solitons tr").last.locator("td").all_inner_texts()
    assert [float(cell) for cell in cells[3:]] == pytest.approx([-3.334, -3.334], abs=0.01)
