// What a press, a drag and the wheel do on a plot, and the room that its axes get.

// Bokeh takes a pause of 0.3 s for a long press, and then ignores the drag that follows.
Bokeh.require("core/ui_gestures").UIGestures.press_threshold = 60_000

function adjust() {
  const scrolls = document.documentElement.scrollHeight > innerHeight
  const type = parseFloat(getComputedStyle(document.body).getPropertyValue("--plot-type"))
  for (const {dataset: {plot}} of Bokeh.documents.length ? document.querySelectorAll("[data-plot]") : []) {
    const figure = kdvlab.modelNamed(`${plot}.figure`)
    if (!figure) continue
    // Where the page scrolls, a swipe or the wheel has to do that, and not zoom.
    const {toolbar} = figure
    if (matchMedia("(pointer: coarse)").matches && toolbar.active_drag?.type === "BoxZoomTool") toolbar.active_drag = null
    toolbar.active_scroll = scrolls ? null : toolbar.tools.find((tool) => tool.type === "WheelZoomTool")
    // The wave and the difference under it must have the same x.
    if (plot === "wave" || plot === "difference") figure.min_border_left = Math.round(5.4 * type)
  }
}

setInterval(adjust, 300)
