// The page around the picture: the player, the legend, the pointer and the keyboard.
// Labels may come from anyone's file, so they only ever go into textContent.

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const [player, stage, tip] = ["player", "stage", "tip"].map(element);
const roll = new Roll(element("roll"), data);
player.src = URL.createObjectURL(new Blob([bytesOf(data.sound)], { type: "audio/mpeg" }));

function showChords(spans) {
  const kinds = new Map();
  roll.chords = spans.map((span) => {
    if (!kinds.has(span.label)) kinds.set(span.label, { ...describeChord(span.label), seconds: 0 });
    kinds.get(span.label).seconds += span.end - span.start;
    return { ...span, ...kinds.get(span.label) };
  });
  roll.stale = true;
  const entries = [...kinds.values()].sort((a, b) => b.seconds - a.seconds).slice(0, 200).map((kind) => {
    const [entry, swatch, share] = ["li", "i", "small"].map((tag) => document.createElement(tag));
    swatch.style.background = kind.colour;
    share.textContent = `${Math.round((100 * kind.seconds) / roll.duration)}%`;
    entry.append(swatch, kind.name, share);
    return entry;
  });
  element("legend").replaceChildren(...entries);
  const count = kinds.size - (kinds.has("N") ? 1 : 0);
  const concertPitch = (440 * 2 ** (data.tuning_cents / 1200)).toFixed(1);
  element("facts").textContent = `${clockText(data.duration)} · ${count} chord${count === 1 ? "" : "s"} · A4 = ${concertPitch} Hz`;
}

async function openChords(file) {
  const message = element("message");
  try {
    if (file.size > LARGEST_CHORD_FILE) throw new Error(`it is larger than ${LARGEST_CHORD_FILE >> 20} MB`);
    const labels = parseLabels(decodeText(new Uint8Array(await file.arrayBuffer())));
    showChords(spansOf(labels, roll.duration));
    message.className = "";
    message.textContent = `${file.name}: ${labels.length} frames, spread evenly over the recording`;
  } catch (error) {
    message.className = "problem";
    message.textContent = `Cannot open ${file.name}: ${error.message}`;
  }
}

function describePlace(x, y) {
  if (x < KEYS_WIDTH) return "";
  const time = roll.timeAt(x);
  if (y < ROLL_TOP) {
    const chord = roll.chordAt(time);
    if (!chord) return "";
    const seconds = (chord.end - chord.start).toFixed(2);
    return `${chord.name}\n${clockText(chord.start, 2)} to ${clockText(chord.end, 2)}\n${seconds} s · ${chord.frames} frames`;
  }
  const distance = (pitch) => Math.abs(roll.yOf(pitch.midi) - y);
  const pitch = roll.pitchesAt(time).filter((near) => distance(near) < 12).sort((a, b) => distance(a) - distance(b))[0];
  if (!pitch) return "";
  const cents = Math.round(100 * (pitch.midi - Math.round(pitch.midi)));
  return `${noteName(Math.round(pitch.midi))} ${cents < 0 ? "−" : "+"}${Math.abs(cents)} cents\n${pitch.hertz.toFixed(1)} Hz\n` +
    `${clockText(time, 2)} · confidence ${pitch.confidence.toFixed(2)}`;
}

function keepInView(time) {
  if (time < roll.start || time > roll.start + roll.span) roll.showTimes(time - 0.05 * roll.span, roll.span);
}

function seek(time) {
  player.currentTime = clamp(time, 0, roll.duration);
  keepInView(player.currentTime);
}

function zoom(factor, around = clamp(player.currentTime, roll.start, roll.start + roll.span)) {
  const share = (around - roll.start) / roll.span;
  roll.showTimes(roll.start, roll.span * factor);
  roll.showTimes(around - share * roll.span, roll.span);
}

let press = null;
stage.onpointerdown = (event) => {
  press = { x: event.offsetX, y: event.offsetY, start: roll.start, low: roll.low, dragged: false };
  event.target.setPointerCapture(event.pointerId);
};
stage.onpointermove = ({ offsetX: x, offsetY: y }) => {
  if (press && (press.dragged ||= Math.hypot(x - press.x, y - press.y) > 4)) {
    roll.showTimes(press.start + roll.timeAt(press.x) - roll.timeAt(x), roll.span);
    roll.showPitches(press.low + roll.midiAt(press.y) - roll.midiAt(y), roll.range);
  }
  tip.textContent = press?.dragged ? "" : describePlace(x, y);
  tip.hidden = tip.textContent === "";
  tip.style.left = `${Math.min(x + 14, roll.width - tip.offsetWidth - 4)}px`;
  tip.style.top = `${Math.min(y + 14, roll.height - tip.offsetHeight - 4)}px`;
};
stage.onpointerup = (event) => {
  if (press && !press.dragged && event.offsetX >= KEYS_WIDTH) seek(roll.timeAt(event.offsetX));
  press = null;
};
stage.onpointercancel = () => (press = null);
stage.onpointerleave = () => (tip.hidden = true);
stage.onwheel = (event) => {
  event.preventDefault();
  const turn = event.deltaY || event.deltaX;
  if (event.shiftKey) {
    const [around, factor] = [roll.midiAt(event.offsetY), 1.002 ** turn];
    roll.showPitches(around - (around - roll.low) * factor, roll.range * factor);
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    roll.showTimes(roll.start + (event.deltaX / roll.width) * roll.span, roll.span);
  } else {
    zoom(1.002 ** turn, roll.timeAt(event.offsetX));
  }
};

const KEYS = new Map(Object.entries({
  " ": () => (player.paused ? player.play() : player.pause()),
  ArrowLeft: () => seek(player.currentTime - Math.min(5, roll.span / 20)),
  ArrowRight: () => seek(player.currentTime + Math.min(5, roll.span / 20)),
  ArrowUp: () => roll.showPitches(roll.low + 2, roll.range),
  ArrowDown: () => roll.showPitches(roll.low - 2, roll.range),
  "[": () => seek((roll.chordAt(player.currentTime - 0.3)?.start ?? 0) + 0.001),
  "]": () => seek((roll.chordAt(player.currentTime)?.end ?? 0) + 0.001),
  Home: () => seek(0),
  End: () => seek(roll.duration),
  "+": () => zoom(0.5),
  "=": () => zoom(0.5),
  "-": () => zoom(2),
  0: () => roll.fit(),
}));
document.onkeydown = (event) => {
  const isTheirs = event.target === player || (event.key === " " && event.target.tagName === "BUTTON");
  if (isTheirs || event.ctrlKey || event.metaKey || !KEYS.has(event.key)) return;
  event.preventDefault();
  KEYS.get(event.key)();
};

element("zoom-in").onclick = () => zoom(0.5);
element("zoom-out").onclick = () => zoom(2);
element("fit").onclick = () => roll.fit();
element("open").onclick = () => element("chord-file").click();
element("chord-file").onchange = async ({ target }) => {
  if (target.files.length) await openChords(target.files[0]);
  target.value = "";
};
new ResizeObserver(() => (roll.stale = true)).observe(stage);

let shownTime = null;
function animate() {
  const time = player.currentTime;
  if (!player.paused && !press) keepInView(time);
  if (roll.stale || time !== shownTime) {
    if (roll.stale) roll.draw();
    shownTime = time;
    element("cursor").style.transform = `translateX(${time < roll.start ? -10 : roll.xOf(time)}px)`;
    const chord = roll.chordAt(time);
    element("now-chord").textContent = chord && chord.label !== "N" ? chord.name : "";
    element("now-chord").style.color = chord?.colour;
    const notes = roll.pitchesAt(time).map((pitch) => Math.round(pitch.midi));
    element("now-notes").textContent = notes.sort((a, b) => a - b).map(noteName).join(" ");
  }
  requestAnimationFrame(animate);
}

showChords(data.chords);
if (roll.duration > 45) roll.showTimes(0, 30);
animate();
