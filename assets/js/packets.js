// The other half of dashboard/live/packets.py.

const LEVELS = 2047

function fromLevels(buffer, {shape, log}) {
  const [count, width] = shape.length === 2 ? shape : [1, shape[0]]
  const ends = new Float32Array(buffer, 0, 2 * count)
  const bytes = new Uint8Array(buffer, 8 * count)
  const rows = Array.from({length: count}, (_, r) => {
    const row = new Float32Array(width)
    const [low, high] = ends.subarray(2 * r)
    for (let i = 0, at = r * width, level = 0; i < width; i++, at++) {
      level += (((bytes[at] | (bytes[at + count * width] << 8)) << 16) >> 16) - 128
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
