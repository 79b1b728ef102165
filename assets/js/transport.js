// Play, step, restart, their keys, and the time slider. They follow the frames in the browser,
// which costs the server nothing, and are never redrawn, so they keep the keyboard's focus.

const NOTCHES = 500
const KEYS = {" ": "toggle", k: "toggle", s: "step", r: "restart"}

export function render({model, el}) {
  const button = (command, look, label, tip) =>
    `<button class="bk-btn bk-btn-default icon ${look}" value="${command}" title="${tip}">${label}</button>`
  el.innerHTML = `
    ${button("toggle", "primary pause", "Pause", "Play or pause the run (Space).")}
    ${button("step", "step", "Step", "Pause, and take one time step (S).")}
    ${button("restart", "restart", "Restart", "Go back to t = 0 (R).")}
    <div class="timeline">
      <input type="range" min="0" max="${NOTCHES}" value="0" aria-label="Time"
             title="Drag to go back through what has been computed.">
      <span class="clock">t = 0</span>
    </div>`
  const [play, slider, clock] = ["button", "input", ".clock"].map((name) => el.querySelector(name))
  let end = 1
  let computed = 0
  let touchedAt = -Infinity
  let pending = null

  for (const each of el.querySelectorAll("button")) {
    each.addEventListener("click", () => model.send_msg({command: each.value}))
  }
  addEventListener("kdvlab:key", (event) => {
    if (!(event.detail in KEYS)) return
    event.preventDefault()
    model.send_msg({command: KEYS[event.detail]})
  })

  addEventListener("kdvlab:timeline", ({detail}) => {
    const {t, tau, playing} = detail
    ;({end, computed} = detail)
    if (play.classList.contains("pause") !== playing) {
      play.classList.toggle("pause", playing)
      play.textContent = playing ? "Pause" : "Play"
    }
    const decimals = Math.max(2, Math.ceil(-Math.log10(Math.min(tau, end / 100)) - 1e-9))
    clock.textContent = `t = ${t.toFixed(decimals)}`
    slider.style.setProperty("--computed", `${(100 * computed) / end}%`)
    slider.ariaValueText = clock.textContent
    // The answer to a drag must not pull the handle back.
    const inUse = performance.now() - touchedAt < 400
    if (!inUse) slider.value = (NOTCHES * t) / end
  })

  slider.addEventListener("input", () => {
    touchedAt = performance.now()
    slider.value = Math.min(slider.valueAsNumber, Math.ceil((NOTCHES * computed) / end))
    pending ??= setTimeout(() => {
      pending = null
      model.send_msg({t: (end * slider.valueAsNumber) / NOTCHES})
    }, 50)
  })
}
