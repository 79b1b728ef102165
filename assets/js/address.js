// Keeps the address bar and the Share link at the current state. Each change of settings is an
// entry of the browser's history, so Back and Ctrl+Z undo it.

const link = document.getElementById("share-link")
const opened = new URLSearchParams(location.search)
let entry = null // {query, profile}
let speed = 1
let pending
// All that follows from one press, such as a whole drag, is one entry.
let gesture = 0
let gestureOfEntry = 0
let restores = 0

for (const type of ["pointerdown", "keydown", "input"]) {
  addEventListener(type, (event) => {
    const isPartOfOne = event.repeat || (type === "input" && event.composedPath()[0].type === "range")
    if (!isPartOfOne) gesture += 1
  }, true)
}

function look() {
  const present = document.documentElement.classList.contains("present") ? 1 : ""
  const isUsual = speed === 1 && !new URLSearchParams(entry?.query).has("lesson")
  const values = {...kdvlab.arrangement(), playback: isUsual ? "" : speed, present}
  return Object.entries(values).map(([key, value]) => (value ? `&${key}=${value}` : "")).join("")
}

function write() {
  clearTimeout(pending)
  pending = null
  const {depth = 0, query, profile} = history.state ?? {}
  const isChange = query !== entry.query || String(profile) !== String(entry.profile)
  const isNew = isChange && entry.gesture !== gestureOfEntry
  if (isChange) gestureOfEntry = entry.gesture
  history[isNew ? "pushState" : "replaceState"]({...entry, depth: depth + isNew}, "", `?${entry.query}${look()}`)
}

function update() {
  if (!entry) return
  link.value = `${link.dataset.base || location.origin + location.pathname}?${entry.query}${look()}`
  kdvlab.emit("linked", look())
  // Safari refuses more than a few changes of address a second.
  clearTimeout(pending)
  pending = setTimeout(write, 150)
}

kdvlab.on("address", ({query, profile, restored}) => {
  if (restored !== restores) return // It was sent before the last undo, and would cut off the redo.
  if (pending && entry.gesture !== gesture) write()
  entry = {query, profile, gesture: entry ? gesture : gestureOfEntry}
  update()
})
kdvlab.on("timeline", (timeline) => {
  if (speed === timeline.speed) return
  speed = timeline.speed
  update()
})
kdvlab.on("arranged", update)
kdvlab.on("look", update)

function restore({query, profile}) {
  gestureOfEntry = gesture
  entry = {query, profile, gesture}
  restores += 1
  kdvlab.command("restore", {query, profile, number: restores})
}

addEventListener("popstate", ({state}) => {
  clearTimeout(pending)
  pending = null
  if (state) restore(state)
})

// A box that is being typed in keeps its own undo.
const edited = new WeakSet()
addEventListener("input", (event) => edited.add(event.composedPath()[0]), true)
addEventListener("focusout", (event) => edited.delete(event.composedPath()[0]), true)
addEventListener("keydown", (event) => {
  const [target] = event.composedPath()
  const key = event.key?.toLowerCase()
  if (key === "enter" && target.type === "text") edited.delete(target)
  if (!(event.ctrlKey || event.metaKey) || !"zy".includes(key) || (target.type?.startsWith("text") && edited.has(target))) return
  event.preventDefault()
  if (pending) write()
  if (key === "y" || event.shiftKey) history.forward()
  else if (history.state?.depth > 0) history.back()
})

// A reload keeps the history's entry, and with it a profile that no link could hold.
if (history.state?.profile) restore(history.state)
const speeds = [...document.querySelectorAll("[data-command=speed] option")].map(({value}) => value)
if (speeds.includes(opened.get("playback"))) kdvlab.command("speed", opened.get("playback"))
