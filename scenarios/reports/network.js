// The network. Plotly draws a view, and the overlay adds names and the replay's round.

const REPLAY = { title: "replay", groups: [], scale: [], links: [], halo: [], note: "" };
const MOST_NAMES = 100, MOST_COLLIDING = 400;
const byDegree = [...everybody].sort((a, b) => data.degree[b] - data.degree[a]);
const sizeOf = (device) => data.size[device] * (isNarrow() ? 0.75 : 1);

function linkLines(ends, line) {
  const x = [], y = [];
  ends.forEach((device, place) => {
    x.push(data.x[device]); y.push(data.y[device]);
    if (place % 2) { x.push(null); y.push(null); }
  });
  return { mode: "lines", x, y, line, hoverinfo: "skip" };
}

function networkTraces(view) {
  const faint = Math.max(0.07, Math.min(0.4, 12 / Math.sqrt(data.edges.length + 1))) * (view.links.length ? 0.6 : 1);
  const dots = (devices, marker, more) =>
    deviceMarkers(devices, data.x, data.y, { size: devices.map(sizeOf), opacity: 1, line: { width: 0 }, ...marker }, more);
  const traces = [linkLines(view.is_alone ? [] : data.edges, { width: 1, color: colours.muted + Math.round(255 * faint).toString(16).padStart(2, "0") })];
  // A halo under the dots: rings around them hide a large network.
  if (view.halo.length) traces.push(dots(view.halo, { size: view.halo.map((device) => sizeOf(device) * 1.5 + 4), color: colours.halo }));
  if (view.links.length) traces.push(linkLines(view.links, { width: Math.max(0.5, Math.min(3, sizeOf(byDegree.at(-1)) / 3.5)), color: colours.ink }));
  if (view === REPLAY) traces.push(dots(everybody, { color: colours.asleep }));
  for (const [, color, devices] of view.groups) traces.push(dots(devices, { color }));
  if (view.scale.length) {
    const order = everybody.filter((device) => view.scale[device] !== null).sort((a, b) => view.scale[a] - view.scale[b]);
    const colorbar = { title: { text: label(clip(view.title)), side: "right" }, thickness: 10, len: 0.8, tickformat: ",~r" };
    traces.push(dots(everybody.filter((device) => view.scale[device] === null), { color: colours.asleep }));
    traces.push(dots(order, { color: pick(view.scale, order), colorscale: "Viridis", colorbar }, (device) => `<br>${label(view.title)} ${view.scale[device]}`));
  }
  return traces;
}

function networkLegend(view) {
  if (view === REPLAY) {
    const seen = new Set(allActions.map(({ kind }) => kind));
    const entries = kindNames.filter((kind) => seen.has(kind) || kind === "transmit").map((kind) => [KINDS[kind][1], KINDS[kind][0]]);
    const idle = ["sleeps", ...(lanes.size < everybody.length ? ["is not traced"] : []), ...(gaps.length ? ["is left out"] : [])].join(", or ");
    return [...entries, [idle, colours.asleep], ...(Object.keys(data.deaths).length ? [[data.jammers.length ? "jams, or is dead" : "dead", colours.dead]] : [])];
  }
  const entries = view.groups.filter(([text]) => text).map(([text, colour, devices]) => [`${text} (${count(devices.length)})`, colour]);
  return view.halo.length && view.halo_label ? [...entries, [`${view.halo_label} (${count(view.halo.length)})`, colours.halo]] : entries;
}

async function drawNetwork() {
  showLegend("network", networkLegend(state.view));
  element("view-note").textContent = state.view.note;
  // A fixed range, so that the picture stands still from view to view.
  const padded = (values) => [-1300, values.reduce((top, value) => Math.max(top, value), 0) + 1300];
  const plot = await draw("network", networkTraces(state.view), {
    xaxis: { visible: false, range: padded(data.x) }, yaxis: { visible: false, range: padded(data.y), scaleanchor: "x" },
  });
  drawOverlay();
  return plot;
}

function shape(parent, tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return parent.appendChild(made);
}

const isDrawn = (device) => !state.view.is_alone || state.view.groups.some(([, , devices]) => devices.includes(device));

function drawOverlay() {
  const overlay = element("overlay"), across = pixelsOf("network", "xaxis"), down = pixelsOf("network", "yaxis");
  const spot = (device) => ({ x: across(data.x[device]), y: down(data.y[device]), r: sizeOf(device) / 2 });
  overlay.replaceChildren();
  if (state.view === REPLAY) drawRound(overlay, spot);
  const { x, y, r } = spot(state.device);
  if (isDrawn(state.device)) shape(overlay, "circle", { cx: x, cy: y, r: r + 3, fill: "none", stroke: colours.ink, "stroke-width": 1.5 });
  drawNames(overlay, spot);
}

function drawRound(overlay, spot) {
  const actions = actionsIn(state.round), kinds = new Map();
  for (const [device, round] of Object.entries(data.deaths)) if (round <= state.round) kinds.set(Number(device), "dead");
  // In a crowd, the arrows of all collisions would hide everything else.
  const isCrowded = actions.reduce((sum, { kind, senders }) => sum + (kind === "collision") * senders.length, 0) > MOST_COLLIDING;
  for (const action of actions) {
    const hasArrows = !isCrowded || action.kind !== "collision" || action.device === state.device;
    kinds.set(action.device, action.kind);
    for (const sender of action.senders) {
      if (!kinds.has(sender)) kinds.set(sender, "transmit");
      if (hasArrows) drawArrow(overlay, spot(sender), spot(action.device), action, sender);
    }
  }
  for (const jammer of data.jammers) kinds.set(jammer, "dead");
  for (const [device, kind] of kinds) {
    const { x, y, r } = spot(device), fill = kind === "dead" ? colours.dead : KINDS[kind][0];
    shape(overlay, "circle", { cx: x, cy: y, r: r + 0.5, fill, "data-kind": kind, "data-node": data.names[device] });
    // Shapes too, so that nothing rests on colour alone.
    if (kind === "transmit") shape(overlay, "circle", { cx: x, cy: y, r: 1.4 * r + 2, fill: "none", stroke: fill, opacity: 0.6 });
    const arm = r / 2.2;
    if (kind === "collision") shape(overlay, "path", { d: `M${x - arm} ${y - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`, stroke: "white", "stroke-width": r / 4 });
  }
}

function drawArrow(overlay, from, to, action, sender) {
  const length = Math.hypot(to.x - from.x, to.y - from.y), tip = Math.max(0, length - to.r - 1);
  const head = Math.min(tip, 4 + to.r / 1.6), colour = KINDS[action.kind][0];
  const angle = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const arrow = shape(overlay, "g", {
    transform: `translate(${from.x} ${from.y}) rotate(${angle})`, "data-link": action.kind, "data-from": data.names[sender], "data-to": data.names[action.device],
  });
  shape(arrow, "path", { d: `M0 0H${tip - head}`, stroke: colour, "stroke-width": Math.min(3, 0.6 + to.r / 4), "stroke-dasharray": action.kind === "lost" ? "5 4" : "none" });
  shape(arrow, "path", { d: `M${tip} 0l${-head} ${head / 2.2}v${-head / 1.1}z`, fill: colour });
  shape(arrow, "path", { class: "message", d: `M${Math.min(tip, from.r + 1)} 0H${tip}`, stroke: "transparent", "stroke-width": 12 })
    .onclick = () => showPayload(action);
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
