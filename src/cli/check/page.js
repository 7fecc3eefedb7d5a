// Builds the report from the results, which are those of `limn check --json` with pictures added.
// Whatever comes from them is set as textContent, so that it can never become markup.
"use strict";

const STATUSES = ["failed", "missing", "error", "updated", "passed"]; // in the order shown
const ROLES = {expected: "Expected", actual: "Actual", diff: "Diff"};
const CHANNELS = ["R", "G", "B", "A"];
const ZOOM_REACH = 5; // pixels on each side of the one pointed at
const ZOOM_CELL = 12;

function add(parent, tag, className = "", text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), {className, textContent: text}));
}

function addTemplate(parent, id) {
  return parent.appendChild(document.getElementById(id).content.firstElementChild.cloneNode(true));
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

// What a PNG filter expects of a byte (PNG specification, section 9).
function predict(filter, left, above, corner) {
  if (filter < 4) return [0, left, above, (left + above) >> 1][filter];
  const miss = value => Math.abs(left + above - corner - value);
  return [left, above, corner].reduce((best, value) => miss(value) < miss(best) ? value : best);
}

// Reads the RGB and RGBA files that limn writes, and gives a function from x and y to the stored channels.
// A canvas would not do: it rounds the colour of a translucent pixel, and keeps only 8 bits.
async function decodePng(base64) {
  const file = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
  const words = new DataView(file.buffer);
  const [width, height, bytes] = [words.getUint32(16), words.getUint32(20), file[24] / 8];
  const step = (file[25] === 6 ? 4 : 3) * bytes;
  const stride = 1 + width * step;
  const parts = [];
  for (let at = 8; at < file.length; at += 12 + words.getUint32(at)) {
    const type = String.fromCharCode(...file.subarray(at + 4, at + 8));
    if (type === "IDAT") parts.push(file.subarray(at + 8, at + 8 + words.getUint32(at)));
  }
  const inflated = new Blob(parts).stream().pipeThrough(new DecompressionStream("deflate"));
  const rows = new Uint8Array(await new Response(inflated).arrayBuffer());
  for (let start = 0; start < rows.length; start += stride) {
    const byte = (at, offset) => at >= 0 && offset > 0 ? rows[at + offset] : 0;
    for (let i = 1; i < stride; i++) {
      const above = start - stride;
      rows[start + i] += predict(rows[start], byte(start, i - step), byte(above, i), byte(above, i - step));
    }
  }
  const most = 256 ** bytes - 1;
  const sample = at => bytes === 1 ? rows[at] : rows[at] * 256 + rows[at + 1];
  return (x, y) => x >= width || y >= height ? null : {
    most,
    channels: CHANNELS.map((_, c) => c * bytes < step ? sample(y * stride + 1 + x * step + c * bytes) : most),
  };
}

function addImage(parent, picture) {
  const source = "data:image/png;base64," + picture.png;
  return Object.assign(add(parent, "img"), {src: source, alt: ROLES[picture.role], draggable: false});
}

function drawZoom(picture, x, y) {
  const pen = picture.zoom.querySelector("canvas").getContext("2d");
  const span = 2 * ZOOM_REACH + 1;
  pen.clearRect(0, 0, span * ZOOM_CELL, span * ZOOM_CELL);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(picture.image, x - ZOOM_REACH, y - ZOOM_REACH, span, span, 0, 0, span * ZOOM_CELL, span * ZOOM_CELL);
  for (const [color, gap] of [["#000", 1.5], ["#fff", 0.5]]) {
    const corner = ZOOM_REACH * ZOOM_CELL - gap;
    pen.strokeStyle = color;
    pen.strokeRect(corner, corner, ZOOM_CELL + 2 * gap, ZOOM_CELL + 2 * gap);
  }
}

// Beside the diff's zoom stands actual minus expected.
function showValues(picture, x, y, expected, actual) {
  const caption = picture.zoom.querySelector("figcaption");
  const pixel = picture.role === "expected" ? expected : actual;
  caption.textContent = `${picture.role === "diff" ? "Change" : ROLES[picture.role]} at ${x}, ${y}`;
  pixel?.channels.forEach((value, c) => {
    const change = expected && actual ? actual.channels[c] - expected.channels[c] * actual.most / expected.most : 0;
    const shown = picture.role === "diff" ? (change > 0 ? "+" : "") + Number(change.toFixed(3)) : String(value);
    add(caption, "div", change !== 0 ? "value differs" : "value", `${CHANNELS[c]} ${shown.padStart(4)}`);
  });
}

class Viewer {
  constructor(parent, result) {
    this.root = addTemplate(parent, "viewer");
    this.pictures = Object.keys(ROLES).filter(role => result.pictures[role])
      .map(role => ({role, ...result.pictures[role]}));
    this.width = Math.max(...this.pictures.map(picture => picture.width));
    this.height = Math.max(...this.pictures.map(picture => picture.height));
    this.frames = [];
    this.pictures.forEach(picture => this.addPicture(picture));
    this.root.querySelector(".modes").hidden = this.pictures.length < 2;
    this.addStack();
    for (const button of this.root.querySelectorAll("button")) {
      button.addEventListener("click", () => this.setMode(button.dataset.mode));
    }
    this.setMode("side");
    this.loadPixels(result.comparison?.box ?? {x: this.width >> 1, y: this.height >> 1, width: 1, height: 1});
  }

  addPicture(picture) {
    const figure = add(this.root.querySelector(".side"), "figure");
    const caption = add(figure, "figcaption");
    add(caption, "span", "", ROLES[picture.role]);
    add(caption, "span", "", `${picture.width} \u00d7 ${picture.height}`);
    const frame = add(figure, "div", "frame");
    picture.image = addImage(frame, picture);
    this.watch(frame, picture);
    picture.zoom = add(this.root.querySelector(".zoom"), "figure", picture.role);
    const size = (2 * ZOOM_REACH + 1) * ZOOM_CELL;
    Object.assign(add(picture.zoom, "canvas"), {width: size, height: size});
    add(picture.zoom, "figcaption");
  }

  // Actual over expected, at one scale, for the slider and for blinking.
  addStack() {
    const stack = this.root.querySelector(".stack");
    const frame = stack.querySelector(".frame");
    const range = stack.querySelector("input");
    stack.style.maxWidth = `${65 * this.width / this.height}vh`;
    frame.style.aspectRatio = `${this.width} / ${this.height}`;
    for (const picture of this.pictures.filter(({role}) => role !== "diff")) {
      addImage(add(frame, "div", `layer ${picture.role}`), picture).style.width = `${100 * picture.width / this.width}%`;
    }
    this.watch(frame, this);
    const split = () => stack.style.setProperty("--split", `${range.value}%`);
    const drag = event => {
      if (event.buttons !== 1) return;
      frame.setPointerCapture(event.pointerId);
      const box = frame.getBoundingClientRect();
      range.value = 100 * (event.clientX - box.left) / box.width;
      split();
    };
    range.addEventListener("input", split);
    frame.addEventListener("pointerdown", drag);
    frame.addEventListener("pointermove", drag);
  }

  // Lets the pointer and the arrow keys choose a pixel in a frame that shows `size` pixels.
  watch(frame, size) {
    this.frames.push({marker: add(frame, "div", "marker"), size});
    frame.tabIndex = 0;
    const follow = event => {
      if (this.held) return;
      const box = frame.getBoundingClientRect();
      this.pointAt(Math.floor((event.clientX - box.left) / box.width * size.width),
                   Math.floor((event.clientY - box.top) / box.height * size.height));
    };
    frame.addEventListener("pointermove", follow);
    frame.addEventListener("click", event => {
      follow(event);
      this.held = !this.held;
    });
    frame.addEventListener("keydown", event => {
      const move = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}[event.key];
      if (!move) return;
      event.preventDefault();
      this.pointAt(this.x + move[0], this.y + move[1]);
    });
  }

  setMode(mode) {
    this.root.dataset.mode = mode;
    for (const button of this.root.querySelectorAll("button")) {
      button.setAttribute("aria-pressed", button.dataset.mode === mode);
    }
  }

  async loadPixels(box) {
    await Promise.all(this.pictures.map(async picture => {
      await picture.image.decode();
      if (picture.role !== "diff") picture.pixelAt = await decodePng(picture.png);
    }));
    this.loaded = true;
    this.pointAt(...this.largestChange(box));
  }

  pixel(role, x, y) {
    return this.pictures.find(picture => picture.role === role)?.pixelAt(x, y);
  }

  largestChange(box) {
    let best = {change: 0, place: [box.x, box.y]};
    for (let y = box.y; y < box.y + box.height; y++) {
      for (let x = box.x; x < box.x + box.width; x++) {
        const [a, b] = [this.pixel("expected", x, y), this.pixel("actual", x, y)];
        if (!a || !b) continue;
        const change = Math.max(...a.channels.map((value, c) => Math.abs(value / a.most - b.channels[c] / b.most)));
        if (change > best.change) best = {change, place: [x, y]};
      }
    }
    return best.place;
  }

  pointAt(wantedX, wantedY) {
    if (!this.loaded) return;
    const x = this.x = clamp(wantedX, 0, this.width - 1);
    const y = this.y = clamp(wantedY, 0, this.height - 1);
    for (const {marker, size} of this.frames) {
      marker.style.left = `${100 * (x + 0.5) / size.width}%`;
      marker.style.top = `${100 * (y + 0.5) / size.height}%`;
    }
    for (const picture of this.pictures) {
      drawZoom(picture, x, y);
      showValues(picture, x, y, this.pixel("expected", x, y), this.pixel("actual", x, y));
    }
  }
}

// A viewer decodes whole pictures, so it is made only when its case is open and near the screen.
function addViewerWhenSeen(card, result) {
  const observer = new IntersectionObserver(entries => {
    if (!entries.some(entry => entry.isIntersecting) || !card.open) return;
    observer.disconnect();
    card.style.minHeight = "";
    new Viewer(card, result);
  }, {rootMargin: "600px"});
  const watch = () => {
    observer.disconnect();
    if (card.querySelector(".viewer")) return;
    card.style.minHeight = card.open ? "600px" : "";
    observer.observe(card);
  };
  card.addEventListener("toggle", watch);
  watch();
}

function addCase(result) {
  const card = addTemplate(document.getElementById("cases"), "case");
  card.classList.add(result.status);
  card.open = result.status !== "passed";
  card.querySelector(".badge").textContent = result.status;
  card.querySelector(".name").textContent = result.name;
  card.querySelector(".message").textContent = result.message;
  const facts = [["Input", result.input], ["Flags", result.flags], ["Reference", result.reference],
                 ["Limits", result.limits], ...result.warnings.map(warning => ["Warning", warning])];
  for (const [label, text] of facts.filter(fact => fact[1])) {
    add(card.querySelector("dl"), "dt", "", label);
    add(card.querySelector("dl"), "dd", "", text);
  }
  if (result.pictures) addViewerWhenSeen(card, result);
}

function showResults(results) {
  const total = results.cases.length;
  const counts = results.counts;
  const bad = counts.failed + counts.missing + counts.error;
  const verdict = bad > 0 ? `${bad} of ${total} did not pass`
    : counts.updated > 0 ? `${counts.updated} of ${total} updated` : `${total} of ${total} passed`;
  document.title = `${verdict} \u00b7 limn check`;
  document.getElementById("verdict").textContent = verdict;
  document.getElementById("origin").textContent = `limn ${results.limn} \u00b7 ${results.manifest}`;
  for (const status of STATUSES.filter(name => counts[name] > 0)) {
    add(document.getElementById("bar"), "span", status).style.flexGrow = counts[status];
    add(document.getElementById("counts"), "span", status, `${counts[status]} ${status}`);
    results.cases.filter(result => result.status === status).forEach(addCase);
  }
  document.getElementById("unused").hidden = results.unused.length === 0;
  results.unused.forEach(path => add(document.querySelector("#unused ul"), "li", "", path));
}

document.getElementById("search").addEventListener("input", event => {
  for (const card of document.querySelectorAll(".case")) {
    card.hidden = !card.querySelector(".name").textContent.toLowerCase().includes(event.target.value.toLowerCase());
  }
});
showResults(JSON.parse(document.getElementById("results").textContent));
