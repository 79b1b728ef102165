"""Makes the README's animation: the default page, through most of its run."""

from io import BytesIO

from PIL import Image

from tests.rig import ROOT, Tab, chromium, served

with served() as server, chromium() as browser:
    tab = Tab(browser, width=1280, height=720).open(f"{server.url}?playback=0.5")
    pictures = []
    for half in range(2, 38):
        tab.until(f"clock >= {half / 2}")
        pictures.append(Image.open(BytesIO(tab.page.screenshot())).convert("RGB"))

palette = pictures[-1].quantize(128, Image.Quantize.FASTOCTREE)
first, *rest = (p.quantize(palette=palette, dither=Image.Dither.NONE) for p in pictures)
first.save(ROOT / "docs/images/page.gif", save_all=True, append_images=rest, duration=150, loop=0)
