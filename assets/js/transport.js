// The transport bar follows the frames in the browser, which costs the server nothing.

const NOTCHES = 500

const bar = document.querySelector(".transport")
const [play, slider, clock, speed, loop] =
  [".play", "input", ".clock", "select", "[data-command=loop]"].map((name) => bar.querySelector(name))
let end = 1
let touchedAt = -Infinity
let pending = null

kdvlab.on("timeline", (timeline) => {
  const {t, tau, playing, looping, computed} = timeline
  end = timeline.end
  if (play.classList.contains("pause") !== playing) {
    play.classList.toggle("pause", playing)
    play.textContent = playing ? "Pause" : "Play"
  }
  bar.classList.toggle("ended", t >= end && !playing)
  if (loop.ariaPressed !== String(looping)) loop.ariaPressed = String(looping)
  if (speed.dataset.told !== String(timeline.speed)) speed.value = speed.dataset.told = timeline.speed
  const decimals = Math.max(end > 1000 ? 0 : 2, Math.ceil(-Math.log10(Math.min(tau, end / 100)) - 1e-9))
  clock.textContent = slider.ariaValueText = `t = ${t.toFixed(decimals)}${timeline.unit}`
  slider.style.setProperty("--computed", `${(100 * computed) / end}%`)
  // The answer to a drag must not pull the handle back.
  if (performance.now() - touchedAt > 400) slider.value = (NOTCHES * t) / end
})

slider.addEventListener("input", () => {
  touchedAt = performance.now()
  pending ??= setTimeout(() => {
    pending = null
    kdvlab.command("seek", (end * slider.valueAsNumber) / NOTCHES)
  }, 50)
})
