// Themes, presentation mode and the keys. All of it stays in the browser.

const root = document.documentElement
const THEME = "kdvlab-theme"

function toggler(name, onChange = () => {}) {
  const button = document.getElementById(name)
  const set = (on) => {
    root.classList.toggle(name, on)
    button.ariaPressed = String(on)
    dispatchEvent(new Event("kdvlab:look"))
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
toggler("present")(false)
toggler("unfolded")(false)

function isTheirs(key, target) {
  const types = target.matches("select, textarea, input:not([type=range], [type=checkbox])")
  return types || (key === " " && target.matches("button, summary, [type=checkbox], .bk-tool-button"))
}

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase()
  const held = event.ctrlKey || event.metaKey || event.altKey || (event.repeat && key !== "s")
  if (held || isTheirs(key, event.composedPath()[0])) return
  const button = [...document.querySelectorAll("[data-key]")].find((b) => b.dataset.key === key)
  button?.click()
  const unclaimed = dispatchEvent(new CustomEvent("kdvlab:key", {detail: key, cancelable: true}))
  if (!unclaimed) event.preventDefault()
})

// A menu that was used with the mouse lets go of the focus, or it would swallow the next key.
let pointing = false
addEventListener("pointerdown", () => { pointing = true }, true)
addEventListener("keydown", () => { pointing = false }, true)
addEventListener("input", (event) => {
  const [target] = event.composedPath()
  if (pointing && target.matches("select")) target.blur()
})

document.getElementById("reload").addEventListener("click", () => location.reload())
