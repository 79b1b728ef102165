// Themes, presentation mode and the keys. All of it stays in the browser.

const root = document.documentElement
const THEME = "kdvlab-theme"

function toggler(name, onChange = () => {}) {
  const button = document.getElementById(name)
  const set = (on) => {
    root.classList.toggle(name, on)
    button.ariaPressed = String(on)
    kdvlab.emit("look")
  }
  button.addEventListener("click", () => {
    set(!root.classList.contains(name))
    onChange(root.classList.contains(name))
  })
  return set
}

const setDark = toggler("dark", (dark) => {
  document.cookie = `${THEME}=${dark ? "dark" : "light"}; max-age=31536000; samesite=strict`
})
const chosen = document.cookie.match(`${THEME}=(\\w+)`)?.[1]
setDark(chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches)
const setPresent = toggler("present")
setPresent(new URLSearchParams(location.search).get("present") === "1")
kdvlab.on("present", (on) => on === root.classList.contains("present") || setPresent(on))
if (document.getElementById("unfolded")) toggler("unfolded")(false)

// A menu leaves our keys to us; its arrows and Enter still work.
function isTheirs(key, target) {
  const types = target.matches("textarea, input:not([type=range], [type=checkbox])")
  return types || (key === " " && target.matches("button, summary, [type=checkbox]"))
}

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase()
  const held = event.ctrlKey || event.metaKey || event.altKey || (event.repeat && key !== "s")
  if (held || isTheirs(key, event.composedPath()[0])) return
  const move = {pagedown: 1, pageup: -1}[key] // What a clicker sends.
  if (move && document.querySelector(".lessons")) {
    event.preventDefault()
    kdvlab.command("turn", move)
  }
  const button = [...document.querySelectorAll("[data-key]")].find((b) => [...b.dataset.key].includes(key))
  if (!button) return
  event.preventDefault()
  button.click()
})

// What was pressed with the mouse, and a number that was entered, let go of the focus. They would
// swallow the next key otherwise.
addEventListener("click", (event) => {
  if (event.detail > 0) event.composedPath().find((part) => part.matches?.("button, summary"))?.blur()
})
addEventListener("keyup", (event) => {
  const path = event.composedPath()
  if (event.key === "Enter" && path.some((part) => part.matches?.(".number, form input"))) path[0].blur()
})

document.getElementById("reload")?.addEventListener("click", () => location.reload())
