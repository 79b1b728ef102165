// Each plot's ranges: the server's, and the viewer's zoom into them.

const SHARED_AXES = {"wave.x": "difference.x", "difference.x": "wave.x"}

const ranges = new Map() // By name: {range, problem}
// A workspace's zoom waits for plots that are not built yet, and holds until the viewer acts.
let wanted = new Map()

const isZoomed = ({start, end, reset_start, reset_end}) => start !== reset_start || end !== reset_end
const reset = (range) => range.setv({start: range.reset_start, end: range.reset_end})

function impose(name) {
  const ends = wanted.get(name) ?? wanted.get(SHARED_AXES[name])
  if (ends) ranges.get(name).range.setv({start: ends[0], end: ends[1]})
}

function setScale(figure, key, log) {
  const Scale = log ? Bokeh.require("models/scales/log_scale").LogScale : Bokeh.require("models/scales/linear_scale").LinearScale
  if (figure[`${key}_scale`].constructor !== Scale) figure[`${key}_scale`] = new Scale()
}

// The server's range becomes what Reset returns to. A zoomed view stays, for the same problem.
kdvlab.setRange = (range, {range: [start, end], label, problem, log, ticks}) => {
  const {name} = range
  const [before, partner] = [ranges.get(name), ranges.get(SHARED_AXES[name])]
  // A plot that has just been built joins its partner's zoom, and does not undo it.
  const known = before ?? partner
  const view = known?.problem === problem && isZoomed(known.range) ? known.range : {start, end}
  ranges.set(name, {range, problem})
  range.setv({reset_start: start, reset_end: end, start: view.start, end: view.end})
  if (!before && name in SHARED_AXES) {
    range.change.connect(() => ranges.get(SHARED_AXES[name])?.range.setv({start: range.start, end: range.end}))
  }
  impose(name)
  const [plot, key] = name.split(".")
  const figure = kdvlab.modelNamed(`${plot}.figure`)
  const [axis] = figure[key === "x" ? "below" : "left"]
  if (ticks) {
    setScale(figure, key, log)
    axis.ticker.ticks = ticks
  }
  axis.axis_label = name === "wave.x" ? "" : label
}

kdvlab.on("arrange", ({zoom}) => {
  wanted = new Map(Object.entries(zoom))
  for (const {range} of ranges.values()) reset(range)
  for (const name of ranges.keys()) impose(name)
})

function letGo() {
  for (const name of ranges.keys()) wanted.delete(name)
}
for (const type of ["pointerdown", "keydown", "wheel"]) addEventListener(type, letGo, {capture: true, passive: true})

kdvlab.zoom = () => {
  const zoomed = [...ranges].filter(([name, {range}]) => name !== "difference.x" && isZoomed(range))
  const ends = zoomed.map(([name, {range}]) => {
    const digits = 4 + Math.ceil(Math.log10(1 + Math.abs(range.end / (range.end - range.start))))
    return [name, [range.start, range.end].map((end) => Number(end.toPrecision(Math.min(digits, 17))))]
  })
  return Object.fromEntries([...ends.filter(([, [low, high]]) => low < high), ...wanted].sort())
}

kdvlab.resetZoom = (plot) => {
  letGo()
  for (const [name, {range}] of ranges) {
    if (name.startsWith(`${plot}.`) || (plot === "wave" && name.startsWith("difference."))) reset(range)
  }
}
