// The other half of dashboard/live/packets.py.

const LEVELS = 2047

function fromLevels(buffer, {shape, log}) {
  const [count, width] = shape.length === 2 ? shape : [1, shape[0]]
  const rows = Array.from({length: count}, (_, r) => {
    const view = new DataView(buffer, r * (8 + 2 * width))
    const [low, high] = [view.getFloat32(0, true), view.getFloat32(4, true)]
    const row = new Float32Array(width)
    for (let i = 0, level = 0; i < width; i++) {
      level += view.getUint8(8 + i) + 256 * view.getInt8(8 + width + i) - 128
      const value = low + ((high - low) * level) / LEVELS
      row[i] = log ? Math.exp(value) : value
    }
    return Object.assign(row, {coarse: true})
  })
  return shape.length === 2 ? rows : rows[0]
}

kdvlab.unpack = (buffer) => {
  const start = 4 + new DataView(buffer).getUint32(0, true)
  return JSON.parse(new TextDecoder().decode(buffer.slice(4, start)), (_, value) => {
    if (!value?.attached) return value
    const bytes = buffer.slice(start + value.at, start + value.at + value.size)
    if (value.attached === "packet") return kdvlab.unpack(bytes)
    return value.attached === "levels" ? fromLevels(bytes, value) : new Float32Array(bytes)
  })
}
