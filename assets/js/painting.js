// Two habits of Bokeh that took half of the time to paint a plot.

// Bokeh asks the style sheet for each colour and font many times in every paint.
const visuals = Bokeh.require("core/visuals/visual").VisualProperties.prototype
const ask = visuals._get_css_value
let answers = new WeakMap()
visuals._get_css_value = function (name) {
  if (!answers.has(this)) answers.set(this, new Map())
  const known = answers.get(this)
  if (!known.has(name) && this.obj.el?.isConnected) known.set(name, ask.call(this, name))
  return known.get(name) ?? ask.call(this, name)
}
const forget = () => { answers = new WeakMap() }
const resizes = new ResizeObserver(forget)
document.querySelectorAll("[data-plot]").forEach((plot) => resizes.observe(plot))
kdvlab.on("look", forget)

// It also writes each renderer's place into a style sheet again, which restyles the page.
const sheets = Bokeh.require("core/dom").InlineStyleSheet.prototype
const write = sheets._update
const written = new WeakMap()
sheets._update = function (css) {
  if (written.get(this) !== css) write.call(this, css)
  written.set(this, css)
}
