// What a press and a drag do on a plot.

// Bokeh takes a pause of 0.3 s for a long press, and then ignores the drag that follows.
Bokeh.require("core/ui_gestures").UIGestures.press_threshold = 60_000

// On a touch screen, a swipe across a plot has to scroll the page and not zoom.
function leaveSwipesToThePage() {
  if (!matchMedia("(pointer: coarse)").matches) return
  for (const {toolbar} of Bokeh.documents[0]?.all_models ?? []) {
    if (toolbar?.active_drag?.type === "BoxZoomTool") toolbar.active_drag = null
  }
}

setInterval(leaveSwipesToThePage, 500)
