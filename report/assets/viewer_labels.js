// Chord labels: their names and colours, and reading them from a file.

const NOTE_NAMES = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];
const CHORD_ROOTS = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
const SYMBOLS = new Map(Object.entries({ maj: "", min: "m", min7: "m7", hdim7: "m7♭5" }));
// The last is 未知 in GBK, whose four bytes happen to be valid UTF-8.
const NO_CHORD = ["", "n", "nc", "n.c.", "none", "unknown", "未知", "\u03b4\u05aa"];
const LARGEST_CHORD_FILE = 16 << 20;

const pitchClass = (semitones) => ((semitones % 12) + 12) % 12;
const noteName = (midi) => NOTE_NAMES[pitchClass(midi)] + (Math.floor(midi / 12) - 1);
const accidentals = (signs) => [...signs].reduce((sum, sign) => sum + ("#♯".includes(sign) ? 1 : -1), 0);

/** The name and colour of any label. Harte's "A:min7/b3" is shown as "Am7/C"; other text stays as it is. */
function describeChord(label) {
  if (label === "N") return { name: "no chord", colour: "#2c3142" };
  const hash = [...label].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) % 9973, 0);
  const start = label.match(/^([A-G])([#♯b♭]?)/);
  if (!start) return { name: label, colour: `hsl(${hash % 360} 35% 68%)` };
  const root = pitchClass("C.D.EF.G.A.B".indexOf(start[1]) + accidentals(start[2]));
  const harte = label.match(/^[A-G][#b]?:(\w+)(?:\/([#b]?)([1-7]))?$/);
  let name = label;
  if (harte) {
    name = CHORD_ROOTS[root] + (SYMBOLS.get(harte[1]) ?? harte[1]);
    const bass = root + [0, 2, 4, 5, 7, 9, 11][harte[3] - 1] + accidentals(harte[2] ?? "");
    if (harte[3]) name += "/" + (/^[DEAB]$|♯/.test(CHORD_ROOTS[root]) ? NOTE_NAMES : CHORD_ROOTS)[pitchClass(bass)];
  }
  // Hues go round the circle of fifths, in steps wide enough to tell a key's chords apart.
  const hue = (pitchClass(root * 7) * 57 + 200) % 360;
  const minor = /^.[#♯b♭]?(:?\s*(min|dim|hdim)|m(?!aj))/.test(label);
  return { name, colour: `hsl(${hue + (hash % 17) - 8} ${minor ? 48 : 78}% ${(minor ? 56 : 64) + (hash % 5) * 3}%)` };
}

/** UTF-8, UTF-16, or the GBK that a Chinese spreadsheet saves. */
function decodeText(bytes) {
  const zeros = (parity) => bytes.subarray(0, 200).filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (bytes[0] === 0xff || zeros(1) > zeros(0)) return new TextDecoder("utf-16le").decode(bytes);
  if (bytes[0] === 0xfe || zeros(0) > 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("gb18030").decode(bytes);
  }
}

/** The rows that are not blank, each with its line number. */
function parseRows(text) {
  const bare = text.replace(/"[^"]*"/g, "");
  const separator = [";", "\t", ","].find((sign) => bare.includes(sign)) ?? ",";
  const cell = new RegExp(`(?:^|${separator})(?: *"((?:[^"]|"")*)" *(?=${separator}|$)|([^${separator}]*))`, "g");
  return text.split(/\r\n|\r|\n/).flatMap((content, index) => {
    const found = [...(content.startsWith(separator) ? " " + content : content).matchAll(cell)];
    const cells = found.map((match) => (match[1]?.replaceAll('""', '"') ?? match[2]).trim());
    while (cells.at(-1) === "") cells.pop();
    return cells.length === 0 || /^(sep=|#)/i.test(content) ? [] : [{ line: index + 1, cells }];
  });
}

/** A label for each frame, from one row or one column, which may have a title or a header above it. */
function parseLabels(text) {
  if (text.startsWith("PK\x03\x04")) throw new Error("it is a workbook; save it as CSV");
  let rows = parseRows(text);
  const isHeader = ({ cells }) => /^(chords?|labels?|chord.label|和弦)$/i.test(cells[0]) && cells.length === 1;
  const isCount = ({ cells }) => cells.every((cell, i) => cell === String(Number(cells[0]) + i));
  rows = rows.slice(rows.slice(0, 3).findLastIndex((row) => isHeader(row) || isCount(row)) + 1);
  if (rows.length === 0) throw new Error("it holds no labels");
  if (rows.length === 2 && rows[0].cells.length === 1 && rows[1].cells.length > 1) rows.shift();
  const wide = rows.find(({ cells }) => cells.length > 1);
  if (wide && rows.length > 1) {
    throw new Error(`line ${wide.line} has ${wide.cells.length} cells, but the labels must be one row or one column`);
  }
  return rows.flatMap(({ cells }) => cells).map((label) => (NO_CHORD.includes(label.toLowerCase()) ? "N" : label));
}

/** Runs of equal labels. The frames share the recording's duration equally. */
function spansOf(labels, duration) {
  const spans = [];
  labels.forEach((label, frame) => {
    if (spans.at(-1)?.label !== label) spans.push({ label, start: (frame / labels.length) * duration, frames: 0 });
    spans.at(-1).end = ((frame + 1) / labels.length) * duration;
    spans.at(-1).frames += 1;
  });
  return spans;
}

