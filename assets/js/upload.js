// Sends a chosen file to the server; of one that is too large, only the size.

export function render({model, el}) {
  el.innerHTML = `<button class="bk-btn bk-btn-default chooser"></button><input type="file" hidden>`
  const [button, input] = el.children
  button.textContent = model.label
  button.addEventListener("click", () => input.click())
  input.addEventListener("change", () => {
    const [file] = input.files
    if (!file) return
    const send = (content) => {
      model.send_msg({name: file.name, size: file.size, content})
      input.value = "" // So that the same file can be chosen again once it is mended.
    }
    if (file.size > model.most_bytes) return send("")
    const reader = new FileReader()
    reader.onloadend = () => send(reader.result?.split("base64,")[1] ?? "")
    reader.readAsDataURL(file)
  })
}
