// What lies over the network: names, and the replay's round.

const MOST_NAMES = 100, MOST_COLLIDING = 400, MOST_CHANNELS = 400;
let arrows = [];

function shape(parent, tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return parent.appendChild(made);
}

const drawnDevices = () => (state.view.is_alone ? state.view.groups.flatMap(([, , devices]) => devices) : everybody);
const isDrawn = (device) => drawnDevices().includes(device);

// A function from a device to its dot, in pixels.
function spotsNow() {
  const across = pixelsOf("network", "xaxis"), down = pixelsOf("network", "yaxis");
  return (device) => ({ x: across(network.x[device]), y: down(network.y[device]), r: sizeOf(device) / 2 });
}

function drawOverlay() {
  const overlay = element("overlay"), spot = spotsNow();
  overlay.replaceChildren();
  arrows = [];
  if (state.view === REPLAY) drawRound(overlay, spot);
  const { x, y, r } = spot(state.device);
  if (isDrawn(state.device)) shape(overlay, "circle", { cx: x, cy: y, r: r + 3, fill: "none", stroke: colours.ink, "stroke-width": 1.5 });
  drawNames(overlay, spot);
}

function drawRound(overlay, spot) {
  const actions = actionsIn(state.round), kinds = absentIn(state.round);
  // In a crowd, the arrows of all collisions would hide everything else.
  const isNoise = ({ kind }) => kind === "collision" || kind === "jammed";
  const isCrowded = actions.filter(isNoise).reduce((sum, { senders }) => sum + senders.length, 0) > MOST_COLLIDING;
  for (const action of actions) {
    const hasArrows = !isCrowded || !isNoise(action) || action.device === state.device;
    kinds.set(action.device, action.kind);
    for (const sender of action.senders) {
      if (!kinds.has(sender)) kinds.set(sender, "transmit");
      if (hasArrows) drawArrow(overlay, spot(sender), spot(action.device), action, sender);
    }
  }
  for (const [device, kind] of kinds) drawDot(overlay, spot(device), device, kind);
  if (data.hasChannels) drawChannels(overlay, spot, actions);
}

// Shapes too, so that nothing rests on colour alone.
function drawDot(overlay, { x, y, r }, device, kind) {
  const fill = KINDS[kind][0], arm = r / 2.2;
  shape(overlay, "circle", { cx: x, cy: y, r: r + 0.5, fill, stroke: kind === "off" ? colours.grey : "none", "data-kind": kind, "data-node": data.names[device] });
  if (kind === "transmit" || kind === "jam") shape(overlay, "circle", { cx: x, cy: y, r: 1.4 * r + 2, fill: "none", stroke: fill, opacity: 0.6 });
  if (kind === "collision" && !data.hasChannels) shape(overlay, "path", { d: `M${x - arm} ${y - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`, stroke: "white", "stroke-width": r / 4 });
}

function drawChannels(overlay, spot, actions) {
  for (const { device, kind, channel } of actions) {
    if (actions.length > MOST_CHANNELS && device !== state.device) continue;
    const { x, y, r } = spot(device), style = `font-size: ${Math.max(8, 1.3 * r)}px; fill: ${kind === "transmit" ? "white" : colours.ink}`;
    shape(overlay, "text", { x, y, style, class: "channel", "data-node": data.names[device] }).textContent = channel;
  }
}

function drawArrow(overlay, from, to, action, sender) {
  const length = Math.hypot(to.x - from.x, to.y - from.y), tip = Math.max(0, length - to.r - 1);
  const kind = jammers.has(sender) ? "jam" : action.kind, head = Math.min(tip, 4 + to.r / 1.6), colour = KINDS[kind][0];
  const angle = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const arrow = shape(overlay, "g", {
    transform: `translate(${from.x} ${from.y}) rotate(${angle})`, "data-link": kind, "data-from": data.names[sender], "data-to": data.names[action.device],
  });
  shape(arrow, "path", { d: `M0 0H${tip - head}`, stroke: colour, "stroke-width": Math.min(3, 0.6 + to.r / 4), "stroke-dasharray": { lost: "5 4", jam: "2 2" }[kind] ?? "none" });
  shape(arrow, "path", { d: `M${tip} 0l${-head} ${head / 2.2}v${-head / 1.1}z`, fill: colour });
  arrows.push({ from, to, length, action });
}

// The nearest dot, for its size, and the pixels from its rim.
function dotNear({ x, y }) {
  const spot = spotsNow();
  const dots = drawnDevices().map((device) => {
    const dot = spot(device), distance = Math.hypot(dot.x - x, dot.y - y);
    return { device, gap: distance - dot.r, radii: distance / dot.r };
  });
  return dots.reduce((best, dot) => (dot.radii < best.radii ? dot : best));
}

// The action of the nearest arrow within a few pixels. Of two on one link, that with the nearer head.
function arrowAt({ x, y }) {
  const near = arrows.flatMap(({ from, to, length, action }) => {
    const along = ((x - from.x) * (to.x - from.x) + (y - from.y) * (to.y - from.y)) / length;
    const beside = Math.abs((x - from.x) * (to.y - from.y) - (y - from.y) * (to.x - from.x)) / length;
    return along > 0 && along < length && beside < 6 ? [{ action, score: beside - along / length }] : [];
  });
  return near.sort((a, b) => a.score - b.score)[0]?.action;
}

// As many as do not overlap, the chosen device and those with most neighbours first.
function drawNames(overlay, spot) {
  const { width, height } = overlay.getBoundingClientRect(), boxes = [];
  const inView = (device) => { const { x, y } = spot(device); return x > 0 && x < width && y > 0 && y < height; };
  const visible = byDegree.filter(inView), stage = data.stages.includes(state.view);
  const coloured = new Set(state.view.groups.filter(([text]) => text).flatMap(([, , devices]) => devices));
  const wanted = visible.filter((device) => !stage || coloured.has(device));
  const named = visible.length <= MOST_NAMES || wanted.length <= MOST_NAMES / 10 ? wanted : [];
  const spots = named.map(spot);
  for (const device of new Set([...[state.device].filter(isDrawn), ...named].filter(inView))) {
    const text = clip(data.names[device], 18), { x: middle, y, r } = spot(device), half = 3.4 * text.length + 2;
    const x = Math.max(half, Math.min(width - half, middle));
    const isFree = (line) => line > 10 && line < height
      && boxes.every((box) => Math.abs(box.x - x) > box.half + half || Math.abs(box.line - line) > 13)
      && spots.every((dot) => Math.abs(dot.x - x) > half || Math.abs(dot.y - line + 4) > dot.r + 3);
    const isNeeded = device === state.device || device === byDegree[0] || visible.length <= 20;
    const line = [y - r - 6, y + r + 14].find(isFree) ?? (isNeeded ? y - r - 6 : undefined);
    if (line === undefined) continue;
    boxes.push({ x, line, half });
    shape(overlay, "text", { x, y: line }).textContent = text;
  }
}
