// Plays out the batches of frames that dashboard/live/stream.py sends.
//
// What a target takes:
//   data source   columns: replace these columns;  x, ys: curves on one shared abscissa;
//                 until: draw the curves only up to this abscissa
//   range         range, problem: see setRange
//   [data-live]   text or html
//   anything else is passed on as the window event "kdvlab:<name>"

const LONGEST_BACKLOG_MS = 1200
const CONFIRM_EVERY_MS = 750
// A curve over time grows by a pixel or two in this long, so painting it more often is wasted.
const GROW_EVERY_MS = 80
const PRESENTED_LINES = 5 / 3

// The other half of dashboard/live/packets.py.
function unpack(buffer) {
  const start = 4 + new DataView(buffer).getUint32(0, true)
  return JSON.parse(new TextDecoder().decode(buffer.slice(4, start)), (_, value) => {
    if (!value?.attached) return value
    const bytes = buffer.slice(start + value.at, start + value.at + value.size)
    if (value.attached === "packet") return unpack(bytes)
    if (value.attached === "floats") return new Float32Array(bytes)
    return Bokeh.require("core/util/ndarray").ndarray(bytes, {dtype: "uint8", shape: value.shape})
  })
}

function setSource(source, {columns, x, ys, until}) {
  const data = {...columns}
  if (ys) Object.assign(data, {xs: ys.map(() => x), ys})
  if (until !== undefined) {
    const counts = data.xs.map((xs) => xs.findLastIndex((t) => t <= Math.fround(until)) + 1)
    for (const key of ["xs", "ys"]) data[key] = data[key].map((row, i) => row.slice(0, counts[i]))
  }
  if (document.documentElement.classList.contains("present")) {
    if (data.width) data.width = data.width.map((width) => PRESENTED_LINES * width)
    if (data.dash) data.dash = data.dash.map((dash) => dash.map((part) => PRESENTED_LINES * part))
  }
  source.data = data
}

// The server's range becomes what Reset returns to. A zoomed view stays, for the same problem.
const problems = new WeakMap()
function setRange(range, {range: [start, end], problem}) {
  const zoomed = range.start !== range.reset_start || range.end !== range.reset_end
  const stay = zoomed && problems.get(range) === problem
  problems.set(range, problem)
  range.setv({reset_start: start, reset_end: end, ...(stay ? {} : {start, end})})
}

// Bokeh's own throttle lets a plot paint only in every other animation frame.
function paintInEveryFrame(figure) {
  const view = Bokeh.index.get_one(figure)
  let wanted = false
  view.throttled_paint = Object.assign(async () => { wanted = true }, {stop() {}})
  requestAnimationFrame(function paint() {
    requestAnimationFrame(paint)
    if (!wanted) return
    wanted = false
    view.repaint()
  })
}

export default function ({wire}) {
  const doc = wire.document
  const state = new Map() // All that each target should hold.
  const changed = new Set()
  const models = new Map()
  let queue = []
  let nextAt = 0
  let shown = 0
  let confirmedAt = 0
  let grownAt = 0

  function merge(update) {
    for (const [name, value] of Object.entries(update)) {
      state.set(name, {...state.get(name), ...value})
      changed.add(name)
    }
  }

  // False while the target is not on the page yet.
  function apply(name, value) {
    if ("text" in value || "html" in value) {
      const element = document.querySelector(`[data-live="${name}"]`)
      if (element === null) return false
      if ("text" in value) {
        element.textContent = value.text
      } else {
        element.innerHTML = value.html
        for (const {dataset} of element.querySelectorAll("[data-live]")) {
          if (state.has(dataset.live)) apply(dataset.live, state.get(dataset.live))
        }
      }
    } else if ("columns" in value || "range" in value) {
      const kind = "range" in value ? "reset_start" : "data"
      const target = models.get(name) ?? [...doc.all_models].find((m) => m.name === name && kind in m)
      if (target === undefined) return false
      models.set(name, target)
      if (kind === "data") setSource(target, value)
      else setRange(target, value)
    } else {
      window.dispatchEvent(new CustomEvent(`kdvlab:${name}`, {detail: value}))
    }
    return true
  }

  // Frames that are overdue are merged and never painted, so a slow browser does not lag.
  function play() {
    requestAnimationFrame(play)
    const now = performance.now()
    while (queue.length > 0 && (queue[0].at <= now || nextAt - queue[0].at > LONGEST_BACKLOG_MS)) {
      const {updates, id} = queue.shift()
      updates.forEach(merge)
      shown = id
    }
    const grow = queue.length === 0 || now - grownAt > GROW_EVERY_MS
    if (grow) grownAt = now
    for (const name of [...changed]) {
      if (!grow && "until" in state.get(name)) continue
      if (apply(name, state.get(name))) changed.delete(name)
    }
    if (shown > wire.shown && now - confirmedAt > CONFIRM_EVERY_MS) {
      confirmedAt = now
      wire.shown = shown
    }
  }

  wire.properties.batch.change.connect(() => {
    const {id, cut, interval, scene, frames} = unpack(wire.batch)
    const now = performance.now()
    if (cut) for (const waiting of queue) waiting.at = 0
    nextAt = cut ? now : Math.min(Math.max(nextAt, now), now + LONGEST_BACKLOG_MS)
    frames.forEach((frame, i) => {
      queue.push({at: nextAt, id, updates: i === 0 ? [scene, frame] : [frame]})
      nextAt += 1000 * interval
    })
  })

  // A canvas does not notice by itself that the theme or the size of type has changed.
  addEventListener("kdvlab:look", () => {
    for (const name of models.keys()) changed.add(name)
    for (const model of doc.all_models) {
      if (model.name?.endsWith(".figure")) Bokeh.index.find_one(model)?.request_layout(true)
    }
  })
  doc.on_event("connection_lost", () => { document.getElementById("lost").hidden = false })

  requestAnimationFrame(play)
  paintInEveryFrame(doc.get_model_by_name("wave.figure"))
  wire.shown = 0
}
