// Says why the page stays empty when its websocket fails at the start. Bokeh tells only the console.
// A connection that is lost later is stream.js's to report.

const CLOSED = "The connection to the server closed before the page had loaded."
const UNREACHABLE = "The server cannot be reached: it has stopped, or the network is down."
const REFUSED = `The server, or a proxy on the way, refused this page's websocket. Use the address that
  the server printed. If you run it with panel serve, add --allow-websocket-origin=${location.host},
  and let any proxy pass websockets.`

// A browser hides why a websocket failed, but a plain request tells a refusal from an absence.
async function serverAnswers() {
  const file = [...document.scripts].find(({src}) => src.startsWith(`${location.origin}/`))?.src
  try {
    const options = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(5000)}
    return (await fetch(file ?? location.href, options)).status < 500
  } catch {
    return false
  }
}

async function explain(hadOpened) {
  const cause = hadOpened ? CLOSED : await serverAnswers() ? REFUSED : UNREACHABLE
  document.getElementById("lost-cause").textContent = cause
  document.getElementById("lost").hidden = false
}

// Bokeh has no event for this, so its first socket is watched. Modules run before Bokeh connects.
const Original = WebSocket
window.WebSocket = class extends Original {
  constructor(url, protocols) {
    super(url, protocols)
    if (protocols?.[0] !== "bokeh") return
    window.WebSocket = Original
    let hadOpened = false
    this.addEventListener("open", () => { hadOpened = true })
    this.addEventListener("close", () => Bokeh.documents.length === 0 && explain(hadOpened))
  }
}
