// The tabs under the plots, as the ARIA pattern has them: one tab stop, and arrow keys.

const tabs = [...document.querySelectorAll("[role=tab]")]

function select(chosen) {
  for (const tab of tabs) {
    tab.ariaSelected = String(tab === chosen)
    tab.tabIndex = tab === chosen ? 0 : -1
    document.getElementById(tab.getAttribute("aria-controls")).hidden = tab !== chosen
  }
}

tabs.forEach((tab, index) => {
  tab.addEventListener("click", () => {
    select(tab)
    tab.closest(".tabs").scrollIntoView({block: "nearest", behavior: "smooth"})
  })
  tab.addEventListener("keydown", (event) => {
    const move = {ArrowLeft: -1, ArrowRight: 1}[event.key]
    if (!move) return
    const next = tabs.at((index + move) % tabs.length)
    select(next)
    next.focus({preventScroll: true})
  })
})

// A lesson opens the tab that it speaks of.
addEventListener("kdvlab:tab", ({detail: {name}}) => {
  if (name) select(document.getElementById(`tab-${name}`))
})

select(tabs[0])
