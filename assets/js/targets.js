// Puts what the server sends where it belongs. A target takes:
//   data source   columns: replace these columns;  x, ys: curves on one shared abscissa;
//                 until: draw the curves only up to this abscissa;
//                 shape, first, rows, scale: part of an image, and its range of colours
//   range         range, label, problem, log, ticks: see setRange
//   [data-live]   text or html
//   anything else is passed on as the window event "kdvlab:<name>"

const PRESENTED_LINES = 5 / 3
const SHARED_AXES = {"wave.x": "difference.x", "difference.x": "wave.x"}

const state = new Map() // All that each target should hold.
const changed = new Set()
const models = new Map()
const problems = new WeakMap()

// Panel names its own containers after the parts of the page, too.
const isTarget = (model) => ["data", "start", "toolbar", "palette"].some((key) => key in model)

function modelNamed(name) {
  if (!models.has(name)) {
    const found = [...Bokeh.documents[0].all_models].find((model) => model.name === name && isTarget(model))
    if (!found) return undefined
    models.set(name, found)
    if (name in SHARED_AXES) shareZoom(found, SHARED_AXES[name])
  }
  return models.get(name)
}

function shareZoom(range, other) {
  const follow = () => modelNamed(other)?.setv({start: range.start, end: range.end})
  range.change.connect(follow)
}

function merge(update) {
  for (const [name, value] of Object.entries(update)) {
    const whole = {...state.get(name), ...value}
    if (value.shape) { // Rows are written at once: a later update does not repeat them.
      const [height, width] = value.shape
      if (value.first === 0) whole.cells = new Float32Array(height * width).fill(NaN)
      whole.hasCoarseRows = value.rows.coarse || (value.first > 0 && whole.hasCoarseRows)
      whole.cells.set(value.rows, value.first * width)
    }
    state.set(name, whole)
    changed.add(name)
  }
}

// Bokeh takes the axes' type from the style sheet, but not that of text inside the plot.
function typeSizeOf(plot) {
  return getComputedStyle(document.querySelector(`[data-plot="${plot}"]`)).getPropertyValue("--plot-type")
}

function setSource(source, {columns, x, ys, until, shape, cells, scale}) {
  const data = {...columns}
  if (x) Object.assign(data, {ys: data.color.map((_, i) => ys?.[i] ?? x.map(() => NaN)), xs: data.color.map(() => x)})
  if (data.gain) data.ys = data.ys.map((row, i) => (data.gain[i] === 1 ? row : row.map((y) => y * data.gain[i])))
  if (until !== undefined) {
    const counts = data.xs.map((xs) => xs.findLastIndex((t) => t <= Math.fround(until)) + 1)
    for (const key of ["xs", "ys"]) data[key] = data[key].map((row, i) => row.slice(0, counts[i]))
  }
  if (shape) {
    data.image = [Bokeh.require("core/util/ndarray").ndarray(cells, {dtype: "float32", shape})]
    modelNamed(`${source.name}.colours`).setv({low: scale[0], high: scale[1]})
  }
  if (data.Label) data.type = data.Label.map(() => typeSizeOf(source.name.split(".")[0]))
  if (document.documentElement.classList.contains("present")) {
    if (data.size) data.size = data.size.map((size) => PRESENTED_LINES * size)
    if (data.width) data.width = data.width.map((width) => PRESENTED_LINES * width)
    if (data.dash) data.dash = data.dash.map((dash) => dash.map((part) => PRESENTED_LINES * part))
  }
  source.data = data
}

// The server's range becomes what Reset returns to. A zoomed view stays, for the same problem.
function setRange(range, {range: [start, end], label, problem, log, ticks}) {
  const zoomed = range.start !== range.reset_start || range.end !== range.reset_end
  const stay = zoomed && problems.get(range) === problem
  const isNew = !problems.has(range)
  problems.set(range, problem)
  // A plot that has just been built joins its partner's zoom, and does not undo it.
  const partner = isNew && range.name in SHARED_AXES && modelNamed(SHARED_AXES[range.name])
  const view = partner && problems.get(partner) === problem ? partner : {start, end}
  range.setv({reset_start: start, reset_end: end, ...(stay ? {} : {start: view.start, end: view.end})})
  const [plot, key] = range.name.split(".")
  const figure = modelNamed(`${plot}.figure`)
  const [axis] = figure[key === "x" ? "below" : "left"]
  if (ticks) {
    const Scale = log ? Bokeh.require("models/scales/log_scale").LogScale : Bokeh.require("models/scales/linear_scale").LinearScale
    if (figure[`${key}_scale`].constructor !== Scale) figure[`${key}_scale`] = new Scale()
    axis.ticker.ticks = ticks
  }
  axis.axis_label = plot === "wave" && key === "x" ? "" : label
}

function setHtml(element, html) {
  const {command, value} = element.contains(document.activeElement) ? document.activeElement.dataset : {}
  element.innerHTML = html
  for (const {dataset} of element.querySelectorAll("[data-live]")) {
    if (state.has(dataset.live)) apply(dataset.live)
  }
  // A button that was redrawn under the keyboard gets the focus back.
  const buttons = [...element.querySelectorAll("button")].filter((b) => b.dataset.command === command)
  ;(buttons.find((b) => b.dataset.value === value) ?? buttons.at(-1))?.focus()
}

// False while the target is not on the page yet.
function apply(name) {
  const value = state.get(name)
  if ("text" in value || "html" in value) {
    const element = document.querySelector(`[data-live="${name}"]`)
    if (element === null) return false
    if ("text" in value) element.textContent = value.text
    else setHtml(element, value.html)
  } else if ("columns" in value || "range" in value) {
    const target = modelNamed(name)
    if (target === undefined) return false
    if ("range" in value) setRange(target, value)
    else setSource(target, value)
  } else {
    kdvlab.emit(name, value)
  }
  return true
}

// Curves over time are left for later unless `grow`.
function flush(grow) {
  for (const name of changed) {
    if ((grow || !("until" in state.get(name))) && apply(name)) changed.delete(name)
  }
}

function resetZoom(plot) {
  for (const name of plot === "wave" ? ["wave", "difference"] : [plot]) {
    for (const range of ["x", "y"].map((key) => modelNamed(`${name}.${key}`))) {
      range?.setv({start: range.reset_start, end: range.reset_end})
    }
  }
}

// A canvas does not notice by itself that the theme or the size of type has changed.
kdvlab.on("look", () => {
  for (const [name, model] of models) {
    if (state.has(name)) changed.add(name)
    if (name.endsWith(".figure")) Bokeh.index.find_one(model)?.request_layout(true)
  }
})

Object.assign(kdvlab, {merge, flush, modelNamed, resetZoom, held: (name) => state.get(name)})
