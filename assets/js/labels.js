// Gives each widget the tooltip and the accessible name in its tags (see views/widgets.py).
// Bokeh has no option for either on a slider or a group, and it redraws widgets at will.

function describe(view) {
  const tag = view.model.tags?.[0]
  const {tip, label} = tag instanceof Map ? Object.fromEntries(tag) : (tag ?? {})
  if (tip) {
    view.el.title = tip
    const controls = [...view.shadow_el.querySelectorAll("input, select, button, [role=slider]")]
    const isGroup = controls.length > 1
    if (isGroup) Object.assign(view.el, {role: "group", ariaLabel: label})
    if (controls.length === 0) Object.assign(view.el, {role: "img", ariaLabel: label})
    for (const control of controls) {
      control.ariaDescription = tip
      if (label && !isGroup) control.ariaLabel = label
      if (isGroup && control.tagName === "BUTTON") {
        control.ariaPressed = String(control.classList.contains("bk-active"))
      }
    }
  }
  if (view.canvas_view) {
    Object.assign(view.canvas_view.events_el, {role: "img", ariaLabel: "Plot area"})
    for (const {el} of view.views.query((inner) => inner.model.tool !== undefined)) {
      Object.assign(el, {role: "button", ariaLabel: el.title})
    }
  }
  view.child_views?.forEach(describe)
}

setInterval(() => window.Bokeh?.index?.roots?.forEach(describe), 500)
