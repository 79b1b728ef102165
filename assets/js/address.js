// Keeps the address bar and the Share link at the current settings, and a profile across a reload.

const KEY = "kdvlab-profile"

// Storage may be full or switched off. A reload then loses the profile, and nothing else.
function withStorage(action) {
  try {
    return action(sessionStorage)
  } catch {
    return null
  }
}

export function render({model}) {
  const kept = withStorage((storage) => JSON.parse(storage.getItem(KEY)))
  if (kept && `?${kept.query}` === location.search) model.send_msg(kept.stored)

  let pending
  addEventListener("kdvlab:address", ({detail: {query, stored}}) => {
    const link = document.getElementById("share-link")
    link.value = `${link.dataset.base || location.origin + location.pathname}?${query}`
    if (stored) withStorage((storage) => storage.setItem(KEY, JSON.stringify({query, stored})))
    // Safari refuses more than a few changes of address a second.
    clearTimeout(pending)
    pending = setTimeout(() => history.replaceState(null, "", `?${query}`), 150)
  })
}
