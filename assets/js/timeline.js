// The time slider. It follows the frames in the browser, which costs the server nothing.

const NOTCHES = 500

export function render({model, el}) {
  el.innerHTML = `
    <input type="range" min="0" max="${NOTCHES}" value="0" aria-label="Time"
           title="Drag to go back through what has been computed.">
    <span class="clock">t = 0</span>`
  const [slider, clock] = el.children
  let end = 1
  let computed = 0
  let touchedAt = -Infinity
  let pending = null

  window.addEventListener("kdvlab:timeline", ({detail}) => {
    const {t, tau} = detail
    ;({end, computed} = detail)
    const decimals = Math.max(2, Math.ceil(-Math.log10(Math.min(tau, end / 100)) - 1e-9))
    clock.textContent = `t = ${t.toFixed(decimals)}`
    slider.style.setProperty("--computed", `${(100 * computed) / end}%`)
    slider.ariaValueText = clock.textContent
    if (performance.now() - touchedAt > 400) slider.value = (NOTCHES * t) / end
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
