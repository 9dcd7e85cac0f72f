// The picture: a time scale, the chords, and the pitches over the spectrogram.

const KEYS_WIDTH = 46;
const SCALE_HEIGHT = 24;
const ROLL_TOP = 72;

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const midiOf = (hertz) => 69 + 12 * Math.log2(hertz / 440);

function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function clockText(seconds, decimals = 0) {
  const rounded = Number(seconds.toFixed(decimals));
  return `${Math.floor(rounded / 60)}:${(rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0")}`;
}

class Roll {
  constructor(canvas, data) {
    this.canvas = canvas;
    this.data = data;
    this.duration = Math.max(data.duration, 0.01);
    this.chords = [];
    this.frames = Array.from({ length: data.frames }, () => []);
    const values = new Float32Array(bytesOf(data.pitches).buffer);
    const midis = new Float32Array(values.length / 3);
    for (let i = 0; i < values.length; i += 3) {
      midis[i / 3] = midiOf(values[i + 1]);
      this.frames[values[i]].push({ hertz: values[i + 1], midi: midis[i / 3], confidence: values[i + 2] });
    }
    midis.sort();
    const outliers = Math.floor(midis.length / 500);
    this.compass = midis.length ? [midis[outliers] - 5, midis.at(-1 - outliers) + 9] : [36, 84];
    this.tiles = data.spectrogram.tiles.map(() => null);
    this.ready = Promise.all(
      data.spectrogram.tiles.map(async (tile, index) => {
        this.tiles[index] = await createImageBitmap(new Blob([bytesOf(tile)], { type: "image/jpeg" }));
        this.stale = true;
      }),
    );
    this.fit();
  }

  get width() { return this.canvas.clientWidth; }
  get height() { return this.canvas.clientHeight; }

  fit() {
    this.showTimes(0, this.duration);
    this.showPitches(this.compass[0], Math.max(24, this.compass[1] - this.compass[0]));
  }
  showTimes(start, span) {
    this.span = clamp(span, Math.min(0.2, this.duration), this.duration);
    this.start = clamp(start, 0, this.duration - this.span);
    this.stale = true;
  }
  showPitches(low, range) {
    this.range = clamp(range, 4, 102);
    this.low = clamp(low, 12, 114 - this.range);
    this.stale = true;
  }

  xOf(time) { return KEYS_WIDTH + ((time - this.start) / this.span) * (this.size.width - KEYS_WIDTH); }
  yOf(midi) { return this.size.height - ((midi - this.low) / this.range) * (this.size.height - ROLL_TOP); }
  timeAt(x) { return this.start + ((x - KEYS_WIDTH) / (this.width - KEYS_WIDTH)) * this.span; }
  midiAt(y) { return this.low + ((this.height - y) / (this.height - ROLL_TOP)) * this.range; }
  frameAt(time) { return clamp(Math.round((time - this.data.first_time) / this.data.hop), 0, this.frames.length - 1); }
  pitchesAt(time) { return this.frames[this.frameAt(time)] ?? []; }
  chordAt(time) { return this.chords.findLast((chord) => chord.start <= time); }

  draw() {
    this.stale = false;
    this.size = { width: this.width, height: this.height };
    this.canvas.width = this.size.width * devicePixelRatio;
    this.canvas.height = this.size.height * devicePixelRatio;
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.textBaseline = "middle";
    pen.fillStyle = "#05040c";
    pen.fillRect(0, 0, this.size.width, this.size.height);
    this.drawSpectrogram(pen);
    this.drawPitches(pen);
    this.drawKeys(pen);
    pen.fillStyle = "#1b1f2c";
    pen.fillRect(0, 0, this.size.width, ROLL_TOP);
    this.drawScale(pen);
    this.drawChords(pen);
  }

  drawSpectrogram(pen) {
    const { hop, tile_frames: tileFrames, lowest, highest, rows_per_semitone: rows } = this.data.spectrogram;
    const top = this.yOf(highest + 0.5 / rows);
    pen.globalAlpha = 0.62;
    this.tiles.forEach((tile, index) => {
      const start = (index * tileFrames - 0.5) * hop;
      if (!tile || start > this.start + this.span || start + tile.width * hop < this.start) return;
      const [left, right] = [start, start + tile.width * hop].map((time) => Math.round(this.xOf(time)));
      pen.drawImage(tile, left, top, right - left, this.yOf(lowest - 0.5 / rows) - top);
    });
    pen.globalAlpha = 1;
  }

  /** At most about one frame for each pixel is drawn, so a long song costs no more than a short one. */
  drawPitches(pen) {
    const step = Math.max(1, Math.floor(this.span / this.data.hop / this.size.width));
    const x = (frame) => this.xOf(this.data.first_time + frame * this.data.hop);
    const first = Math.max(0, Math.floor(this.frameAt(this.start) / step - 1) * step);
    const last = Math.min(this.frames.length - 1, this.frameAt(this.start + this.span) + step);
    pen.strokeStyle = "#7deaff";
    pen.lineWidth = clamp((0.3 * this.size.height) / this.range, 2, 4);
    pen.lineCap = "round";
    pen.beginPath();
    for (let frame = first; frame <= last; frame += step) {
      for (const { midi } of this.frames[frame]) {
        const before = this.frames[frame - step]?.find((other) => Math.abs(other.midi - midi) < 0.7);
        pen.moveTo(before ? x(frame - step) : x(frame) - 0.1, this.yOf(before?.midi ?? midi));
        pen.lineTo(x(frame), this.yOf(midi));
      }
    }
    pen.stroke();
  }

  drawKeys(pen) {
    const keyHeight = this.yOf(0) - this.yOf(1);
    pen.font = "10px system-ui, sans-serif";
    pen.fillStyle = "#d9dce6";
    pen.fillRect(0, 0, KEYS_WIDTH, this.size.height);
    for (let midi = Math.floor(this.low); midi <= this.low + this.range + 1; midi++) {
      const isBlack = NOTE_NAMES[pitchClass(midi)].length > 1;
      const isC = pitchClass(midi) === 0;
      pen.fillStyle = isC ? "#ffffff30" : "#ffffff0d";
      pen.fillRect(KEYS_WIDTH, Math.round(this.yOf(midi - 0.5)), this.size.width, 1);
      pen.fillStyle = "#1b1f2c";
      if (isBlack) pen.fillRect(0, this.yOf(midi + 0.5), 24, keyHeight);
      if (isBlack || isC || pitchClass(midi) === 5) pen.fillRect(0, this.yOf(isBlack ? midi : midi - 0.5), KEYS_WIDTH, 0.5);
      if (isC || (!isBlack && keyHeight > 13)) pen.fillText(noteName(midi), 27, this.yOf(midi + 0.1));
    }
  }

  drawScale(pen) {
    const least = (this.span / this.size.width) * 80;
    const step = [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600].find((s) => s >= least) ?? 1200;
    pen.font = "11px system-ui, sans-serif";
    pen.fillStyle = "#99a0b3";
    for (let tick = Math.ceil(this.start / step); tick * step <= this.start + this.span; tick++) {
      const x = Math.round(this.xOf(tick * step));
      pen.fillRect(x, 6, 1, SCALE_HEIGHT - 8);
      pen.fillText(clockText(tick * step, step < 0.1 ? 2 : step < 1 ? 1 : 0), x + 5, SCALE_HEIGHT / 2 + 1);
    }
  }

  drawChords(pen) {
    pen.font = "600 15px system-ui, sans-serif";
    let drawnTo = 0;
    for (const chord of this.chords) {
      const left = Math.max(KEYS_WIDTH, this.xOf(chord.start));
      const right = Math.min(this.size.width, this.xOf(chord.end));
      const width = right - left;
      if (width <= 0 || right < drawnTo + 0.5) continue;
      drawnTo = right;
      pen.fillStyle = chord.colour;
      pen.beginPath();
      pen.roundRect(left, SCALE_HEIGHT + 2, width > 6 ? width - 2 : Math.max(width, 0.5), ROLL_TOP - SCALE_HEIGHT - 8, width > 12 ? 5 : 0);
      pen.fill();
      if (chord.label === "N" || width < 20 || pen.measureText(chord.name).width * 0.7 > width - 12) continue;
      pen.fillStyle = "#10121a";
      pen.fillText(chord.name, left + 6, (SCALE_HEIGHT + ROLL_TOP) / 2 - 1, width - 12);
    }
  }
}

