// Tells the server which of the page's [data-watch] parts are on the screen.

export function render({model}) {
  model.base_url ||= location.origin + location.pathname
  const visible = new Set()
  const observer = new IntersectionObserver(
    (entries) => {
      for (const {target, isIntersecting} of entries) {
        visible[isIntersecting ? "add" : "delete"](target.dataset.watch)
      }
      model.showing = [...visible].sort()
    },
    {rootMargin: "0px 0px -60px"}, // A sliver at the foot of the window is not worth drawing.
  )
  document.querySelectorAll("[data-watch]").forEach((part) => observer.observe(part))
}
