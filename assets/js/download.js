// Saves each file that the server sends.

export function render({model}) {
  model.on("msg:custom", ({filename, content}) => {
    const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))
    const href = URL.createObjectURL(new Blob([bytes]))
    Object.assign(document.createElement("a"), {href, download: filename}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  })
}
