// Puts a figure on the page from its description, which the server makes once for all viewers.

// Bokeh's own throttle lets a plot paint only in every other animation frame.
function paintInEveryFrame(view) {
  let wanted = false
  view.throttled_paint = Object.assign(async () => { wanted = true }, {stop() {}})
  requestAnimationFrame(function paint() {
    requestAnimationFrame(paint)
    if (!wanted) return
    wanted = false
    view.repaint()
  })
}

function attach(description) {
  const [page] = Bokeh.documents
  const scratch = page.constructor.from_json(JSON.parse(description))
  const [figure] = scratch.roots()
  scratch.clear()
  Bokeh.documents.splice(Bokeh.documents.indexOf(scratch), 1)
  // The server has no copy of these models, so it must never hear of them.
  for (const model of figure.references()) model.syncable = false
  for (const model of figure.references()) if (model.name) kdvlab.models.set(model.name, model)
  // Bokeh has a notation for each kind of axis, and would compile a formatter of ours at each paint.
  for (const {formatter} of [...figure.below, ...figure.left]) {
    formatter.doFormat = (ticks) => ticks.map((tick) => kdvlab.spelled(tick, 10).replace(/^-/, "−"))
  }
  const shelf = page.get_model_by_name("shelf")
  if (shelf) shelf.setv({tags: [...shelf.tags, ...figure.references()]}, {sync: false})
  else page.add_root(figure) // A viewer has no server.
  return figure
}

for (const place of document.querySelectorAll("[data-plot]")) {
  const {plot} = place.dataset
  addEventListener(`kdvlab:${plot}.description`, async ({detail: {json}}) => {
    const figure = attach(json)
    await Promise.resolve() // The rest of its first scene is being applied.
    const view = await Bokeh.index.build_view(figure)
    view.build(place.firstElementChild)
    // Bokeh would ask the browser for it at each label. Our type sizes are in pixels, and need none.
    Object.defineProperty(view, "base_font_size", {value: view.base_font_size})
    if (plot === "wave") paintInEveryFrame(view)
  }, {once: true})
}
