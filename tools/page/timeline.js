// SPDX-License-Identifier: GPL-2.0-or-later
// Draws what timeline.c describes. Times are in microseconds, and lane N is radio N.
"use strict";

const USES = [
  ["mu", "Multi-user"], ["su", "Single-user"], ["uplink", "Uplink"], ["sounding", "Sounding"],
  ["other", "Control and management"], ["collision", "Collision"], ["slot", "Circuits"],
];
const OTHER = 4;
const GUTTER = 56, AXIS = 22, STRIP = 44, MIN_SPAN = 200, FIRST_SPAN = 60000;

const element = id => document.getElementById(id);
const clamp = (x, low, high) => Math.min(Math.max(x, low), high);
const nameOf = radio => radio < 0 ? "all" : radio ? `sta${radio}` : "AP";

const air = JSON.parse(element("air").textContent);
const ppdus = air.ppdus.map(([start, duration, use, from, format, width, steered, users,
                              extension = ""]) => ({
  start, end: start + duration, use, from, format, width, steered,
  extensions: extension.split(",").filter(Boolean),
  // Only an HE PPDU has the last list. The users of a trigger-based one are its senders.
  users: users.map(([to, kind, nss, mcs, octets, mpdus, received, sinr,
                     [sender, tones, firstStream, beamChange, power] = [from]]) => ({
    sender, to, kind, nss, mcs, octets, mpdus, received, sinr, tones, firstStream, beamChange,
    power, lane: sender > 0 ? sender : Math.max(to, 0),
  })),
}));
const first = ppdus.reduce((time, ppdu) => Math.min(time, ppdu.start), Infinity);
const last = ppdus.reduce((time, ppdu) => Math.max(time, ppdu.end), 0);
const laneHeight = clamp(Math.floor(420 / (air.stations + 1)), 12, 34);
const strip = element("strip"), lanes = element("lanes"), details = element("details");
const view = { start: first, span: last - first };
let colours = {}, pointed = null, dragged = null;

const plotWidth = () => lanes.clientWidth - GUTTER;
const timeAt = x => view.start + (x - GUTTER) / plotWidth() * view.span;
const middleOf = lane => AXIS + (lane + 0.5) * laneHeight;

function blank(canvas, height) {
  const context = canvas.getContext("2d");

  canvas.style.height = `${height}px`;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  return context;
}

function fill(context, colour, alpha, ...rectangle) {
  context.fillStyle = colours[colour];
  context.globalAlpha = alpha;
  context.fillRect(...rectangle);
  context.globalAlpha = 1;
}

function label(context, text, x, y, align = "left", colour = "faint") {
  context.fillStyle = colours[colour];
  context.textAlign = align;
  context.fillText(text, x, y);
}

// Steps of 1, 2 or 5 times a power of ten, with room for their labels.
function drawAxis(context, start, span, height) {
  const width = plotWidth(), least = span * 100 / width;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= least);
  const decimals = clamp(6 - Math.floor(Math.log10(step)), 0, 6);

  for (let time = Math.ceil(start / step) * step; time < start + span; time += step) {
    const x = Math.round(GUTTER + (time - start) / span * width);
    const text = `${(time / 1e6).toFixed(decimals)} s`;

    fill(context, "rule", 1, x, 4, 1, height - 4);
    if (x + 4 + context.measureText(text).width < GUTTER + width)
      label(context, text, x + 4, AXIS / 2);
  }
}

function drawStrip() {
  const context = blank(strip, AXIS + STRIP), span = air.end_us - air.first_us;
  const width = plotWidth(), xOf = time => GUTTER + (time - air.first_us) / span * width;
  const edgeOf = bin => Math.round(GUTTER + bin / air.bins.length * width);

  fill(context, "stripe", 1, GUTTER, AXIS, width, STRIP);
  drawAxis(context, air.first_us, span, AXIS);
  label(context, "Airtime", 0, AXIS + STRIP / 2);
  air.bins.forEach((shares, bin) => {
    let y = AXIS + STRIP;

    shares.forEach((share, use) => {
      y -= share * STRIP;
      fill(context, USES[use][0], 0.85, edgeOf(bin), y, edgeOf(bin + 1) - edgeOf(bin),
           share * STRIP);
    });
  });
  fill(context, "card", 0.65, GUTTER, AXIS, xOf(first) - GUTTER, STRIP);
  fill(context, "card", 0.65, xOf(last), AXIS, GUTTER + width - xOf(last), STRIP);
  context.strokeStyle = colours.ink;
  context.lineWidth = 2;
  context.strokeRect(xOf(view.start), AXIS - 1, Math.max(view.span / span * width, 2), STRIP);
}

function drawJoin(context, ppdu, x, width) {
  const middles = ppdu.users.map(user => middleOf(user.lane));
  const top = Math.min(...middles), height = Math.max(...middles) - top;

  fill(context, USES[ppdu.use][0], 0.16, x, top, width, height);
  if (width < 8)
    return;
  const middle = x + Math.min(width / 2, 8);

  fill(context, "ink", 1, middle - 0.75, top, 1.5, height);
  for (const y of middles) {
    context.beginPath();
    context.arc(middle, y, laneHeight > 16 ? 3 : 2, 0, 2 * Math.PI);
    context.fill();
  }
}

function drawPpdu(context, ppdu, scale) {
  const x = GUTTER + (ppdu.start - view.start) * scale, exact = (ppdu.end - ppdu.start) * scale;
  const width = Math.max(exact, 1), height = laneHeight * (ppdu.use === OTHER ? 0.36 : 0.68);

  for (const user of ppdu.users) {
    const y = middleOf(user.lane), rectangle = [x, y - height / 2, width, height];

    // What is much narrower than a pixel must not hide its neighbours.
    fill(context, USES[ppdu.use][0], clamp(4 * exact, 0.15, 1), ...rectangle);
    if (ppdu === pointed)
      context.strokeRect(...rectangle);
    if (width > 64 && height > 12)
      label(context, user.kind === "data" ? `MCS ${user.mcs}` : user.kind, x + width / 2 + 4, y,
            "center", "card");
  }
  if (ppdu.users.length > 1)
    drawJoin(context, ppdu, x, width);
}

function drawLanes() {
  const height = AXIS + (air.stations + 1) * laneHeight, context = blank(lanes, height);
  const width = plotWidth();

  for (let lane = 0; lane <= air.stations; lane++) {
    if (lane % 2 === 0)
      fill(context, "stripe", 1, GUTTER, AXIS + lane * laneHeight, width, laneHeight);
    label(context, nameOf(lane), 0, middleOf(lane), "left", "ink");
  }
  drawAxis(context, view.start, view.span, height);
  context.rect(GUTTER, AXIS, width, height);
  context.clip();
  context.strokeStyle = colours.ink;
  context.lineWidth = 2;
  for (const ppdu of ppdus)
    if (ppdu.end > view.start && ppdu.start < view.start + view.span)
      drawPpdu(context, ppdu, width / view.span);
}

function draw() {
  const style = getComputedStyle(document.documentElement);
  const names = ["card", "ink", "faint", "rule", "stripe", ...USES.map(([name]) => name)];

  colours = Object.fromEntries(names.map(name => [name, style.getPropertyValue(`--${name}`)]));
  drawStrip();
  drawLanes();
}

// Show a span, with a time at a fraction of the way across.
function show(time, fraction, span) {
  view.span = clamp(span, MIN_SPAN, last - first);
  view.start = clamp(time - fraction * view.span, first, last - view.span);
  pointed = null;
  details.hidden = true;
  draw();
}

const move = share => show(view.start + share * view.span, 0, view.span);
const zoom = (factor, fraction = 0.5) =>
  show(view.start + fraction * view.span, fraction, view.span * factor);

const hasOneMcs = ppdu => !ppdu.extensions.some(name => name === "unequal" || name === "apart");

// A circuit that names no station carries signalling or broadcast, or is idle.
function describeCircuit(user) {
  const parts = [user.to < 0 ? "Circuit" : `Circuit to ${nameOf(user.to)}`, `MCS ${user.mcs}`,
                 `${user.octets} octets`, user.received ? "decoded" : "not decoded"];

  if (user.sinr !== null)
    parts.push(`SINR ${user.sinr} dB`);
  return parts.join(", ");
}

function describeUser(ppdu, user) {
  if (ppdu.format === "circuits")
    return describeCircuit(user);
  const parts = [`${nameOf(user.sender)} \u2192 ${nameOf(user.to)}: ${user.kind}`];

  if (ppdu.format !== "legacy")
    parts.push(`NSS ${user.nss}` + (user.mpdus && hasOneMcs(ppdu) ? `, MCS ${user.mcs}` : ""));
  if (user.tones && ppdu.format !== "he")
    parts.push(`${user.tones} tones from stream ${user.firstStream}`);
  if (ppdu.format === "he-tb")
    parts.push(`${user.power} dBm`);
  if (user.mpdus)
    parts.push(`${user.octets} octets`);
  if (user.mpdus && user.to >= 0)
    parts.push(`${user.received} of ${user.mpdus} MPDUs received`);
  if (user.sinr !== null)
    parts.push(`SINR ${user.sinr} dB`);
  return parts.join(", ");
}

function describeFormat(ppdu) {
  const parts = [ppdu.format, `${ppdu.width} MHz`, ...ppdu.extensions];

  if (ppdu.users.filter(user => user.firstStream === 0).length > 1)
    parts.push("OFDMA");
  if (ppdu.users[0].kind === "echo")
    parts.push("the second AP's echo");
  if (ppdu.steered)
    parts.push("steered");
  if (ppdu.users[0].beamChange === 0)
    parts.push("beam change 0");
  return parts.join(", ");
}

function describe(ppdu) {
  return [
    `${USES[ppdu.use][1]}: ${ppdu.end - ppdu.start} \u00b5s at ${(ppdu.start / 1e6).toFixed(6)} s`,
    describeFormat(ppdu),
    ...ppdu.users.map(user => describeUser(ppdu, user)),
  ].join("\n");
}

// The nearest within three pixels, so that the shortest can be pointed at too.
function ppduAt(x, y) {
  const time = timeAt(x), lane = Math.floor((y - AXIS) / laneHeight);
  let nearest = null, least = 3 * view.span / plotWidth();

  for (const ppdu of x < GUTTER ? [] : ppdus) {
    const distance = Math.max(ppdu.start - time, time - ppdu.end, 0);

    if (distance < least && ppdu.users.some(user => user.lane === lane))
      [nearest, least] = [ppdu, distance];
  }
  return nearest;
}

function point(ppdu, event) {
  if (ppdu !== pointed) {
    pointed = ppdu;
    drawLanes();
  }
  details.hidden = !ppdu;
  if (!ppdu)
    return;
  details.textContent = describe(ppdu);
  const below = event.clientY + 18 + details.offsetHeight < innerHeight;
  const room = document.documentElement.clientWidth - details.offsetWidth - 8;

  details.style.left = `${clamp(event.clientX + 14, 0, room)}px`;
  details.style.top = `${event.clientY + (below ? 18 : -10 - details.offsetHeight)}px`;
}

lanes.onpointerdown = event => {
  dragged = timeAt(event.offsetX);
  lanes.setPointerCapture(event.pointerId);
  point(ppduAt(event.offsetX, event.offsetY), event);
};
lanes.onlostpointercapture = () => { dragged = null; };
lanes.onpointerleave = event => event.pointerType === "touch" || point(null);
lanes.onpointermove = event => {
  if (dragged === null)
    point(ppduAt(event.offsetX, event.offsetY), event);
  else
    show(dragged, (event.offsetX - GUTTER) / plotWidth(), view.span);
};

// A plain wheel is left to the page, which may be long.
lanes.addEventListener("wheel", event => {
  const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);

  if (event.ctrlKey || event.metaKey)
    zoom(1.01 ** clamp(event.deltaY, -30, 30), (event.offsetX - GUTTER) / plotWidth());
  else if (sideways)
    move((event.deltaX || event.deltaY) / plotWidth());
  else
    return;
  event.preventDefault();
}, { passive: false });

strip.onpointerdown = strip.onpointermove = event => {
  const fraction = (event.offsetX - GUTTER) / plotWidth();

  if (event.buttons)
    show(air.first_us + fraction * (air.end_us - air.first_us), 0.5, view.span);
};

element("earlier").onclick = () => move(-0.5);
element("later").onclick = () => move(0.5);
element("out").onclick = () => zoom(2);
element("in").onclick = () => zoom(0.5);
element("all").onclick = () => zoom(Infinity);
lanes.onkeydown = event => {
  const id = { ArrowLeft: "earlier", ArrowRight: "later", "-": "out", "+": "in" }[event.key];

  element(id)?.click();
};

for (const [colour, text] of USES) {
  const entry = document.createElement("span"), swatch = document.createElement("b");

  swatch.style.background = `var(--${colour})`;
  entry.append(swatch, text);
  element("legend").append(entry);
}
addEventListener("resize", draw);
matchMedia("(prefers-color-scheme: dark)").onchange = draw;
show(air.focus_us, 0.5, FIRST_SPAN);
