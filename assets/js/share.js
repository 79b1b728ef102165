// Opening Share copies the link.

const link = document.getElementById("share-link")

async function copy() {
  link.select()
  try {
    await navigator.clipboard.writeText(link.value)
    return true
  } catch {
    return document.execCommand("copy") // A classroom address, being plain http, has no clipboard.
  }
}

document.getElementById("share").addEventListener("toggle", async ({newState}) => {
  if (newState !== "open") return
  document.getElementById("share-status").textContent = (await copy()) ? "Link copied" : "Copy this link"
})
