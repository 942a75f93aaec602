// Read back what assets.py and PostGIS wrote.

/** Packed columns, as an array of rows. */
function unpack(columns) {
  const rows = [];
  for (const [name, column] of Object.entries(columns)) {
    const values = column.codes
      ? Array.from(column.codes, (letter) => column.values[letter.charCodeAt(0) - 97])
      : column;
    values.forEach((value, index) => {
      if (!rows[index]) rows[index] = {};
      rows[index][name] = value;
    });
  }
  return rows;
}

/** The ids of [gap, length, gap, length, ...]. */
function* idsOf(runs) {
  let id = 0;
  for (let at = 0; at < runs.length; at += 2) {
    id += runs[at];
    for (const end = id + runs[at + 1]; id < end; id++) yield id;
  }
}

/** A multi-linestring in whole metres, from base 64 of Tiny WKB, as lines of Leaflet's [y, x]. */
function linesOf(twkb) {
  if (!twkb) return [];
  const bytes = atob(twkb);
  const isEmpty = bytes.charCodeAt(1) & 0x10;
  let at = 2, x = 0, y = 0;
  const unsigned = () => {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = bytes.charCodeAt(at++);
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  };
  const signed = () => {
    const zigzag = unsigned();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  };
  const point = () => {
    x += signed();
    y += signed();
    return [y, x];
  };
  const line = () => Array.from({ length: unsigned() }, point);
  return isEmpty ? [] : Array.from({ length: unsigned() }, line);
}

const data = JSON.parse(document.getElementById("data").textContent);
