// Stands in for the server: takes the commands, and plays what dashboard/replay/reel.py recorded.

const LONGEST_TICK_SECONDS = 0.25 // A tab that was hidden goes on where it left off.

async function readReel() {
  const packed = Uint8Array.from(atob(document.getElementById("reel").textContent), (letter) => letter.charCodeAt(0))
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"))
  const planes = new Uint8Array(await new Response(stream).arrayBuffer())
  return kdvlab.unpack(planes.map((_, i) => planes[(i % 4) * (planes.length / 4) + (i >> 2)]).buffer)
}

const {span, rate, speed, still, scenes, frames} = await readReel()
const [first, last] = [frames[0], frames.at(-1)]
const player = {playing: true, looping: false, speed}
let clock = first.t
let shown = null

const nearest = (t) => frames.reduce((best, frame) => (Math.abs(frame.t - t) < Math.abs(best.t - t) ? frame : best))

function show() {
  const frame = nearest(clock)
  if (frame.scene !== shown?.scene) kdvlab.merge(scenes[frame.scene])
  if (frame !== shown) kdvlab.merge(frame.update)
  shown = frame
  kdvlab.merge({timeline: {...span, ...player, t: frame.t}})
}

function jump(frame, playing) {
  clock = frame.t
  player.playing = playing
}

function tick(seconds) {
  if (clock >= last.t) jump(player.looping ? first : last, player.looping)
  else clock += seconds * rate * player.speed
  show()
}

// Each does what its namesake in dashboard/model/playback.py does.
const commands = {
  toggle: () => jump(shown === last && !player.playing ? first : shown, !player.playing),
  step: () => jump(frames[frames.indexOf(shown) + 1] ?? last, false),
  restart: () => jump(first, player.playing || shown === last),
  seek: (t) => jump(nearest(t), false),
  speed: (value) => { player.speed = Number(value) },
  loop: () => {
    player.looping = !player.looping
    if (player.looping && shown === last) jump(first, true)
  },
}

let paintedAt = null
function play(now) {
  requestAnimationFrame(play)
  if (!Bokeh.documents[0]?.is_idle) return
  if (player.playing) tick(Math.min((now - (paintedAt ?? now)) / 1000, LONGEST_TICK_SECONDS))
  paintedAt = now
  kdvlab.flush(true)
}

kdvlab.merge(still)
show()
kdvlab.takeCommands(({command, value}) => {
  commands[command]?.(value)
  show()
})
for (const button of document.querySelectorAll(".reset")) {
  button.addEventListener("click", () => kdvlab.resetZoom(button.value))
}
requestAnimationFrame(play)
