// The network, as Plotly draws a view of it.

const REPLAY = { title: "replay", groups: [], scale: [], links: [], halo: [], note: "" };
const byDegree = [...everybody].sort((a, b) => data.degree[b] - data.degree[a]);
const sizeOf = (device) => data.size[device] * (isNarrow() ? 0.75 : 1);

function linkLines(ends, line) {
  const x = [], y = [];
  ends.forEach((device, place) => {
    x.push(network.x[device]); y.push(network.y[device]);
    if (place % 2) { x.push(null); y.push(null); }
  });
  return { mode: "lines", x, y, line, hoverinfo: "skip" };
}

function networkTraces(view) {
  const faint = Math.max(0.07, Math.min(0.4, 12 / Math.sqrt(network.edges.length + 1))) * (view.links.length ? 0.6 : 1);
  const dots = (devices, marker, more) =>
    deviceMarkers(devices, network.x, network.y, { size: devices.map(sizeOf), opacity: 1, line: { width: 0 }, ...marker }, more);
  const traces = [linkLines(view.is_alone ? [] : network.edges, { width: 1, color: colours.muted + Math.round(255 * faint).toString(16).padStart(2, "0") })];
  // A halo under the dots: rings around them hide a large network.
  if (view.halo.length) traces.push(dots(view.halo, { size: view.halo.map((device) => sizeOf(device) * 1.5 + 4), color: colours.halo }));
  if (view.links.length) traces.push(linkLines(view.links, { width: Math.max(0.5, Math.min(3, sizeOf(byDegree.at(-1)) / 3.5)), color: colours.ink }));
  if (view === REPLAY) traces.push(dots(everybody, { color: colours.asleep }));
  for (const [, color, devices] of view.groups) traces.push(dots(devices, { color }));
  if (view.scale.length) {
    const order = everybody.filter((device) => view.scale[device] !== null).sort((a, b) => view.scale[a] - view.scale[b]);
    const colorbar = { title: { text: label(clip(view.title)), side: "right" }, thickness: 10, len: 0.8, tickformat: ",~r" };
    traces.push(dots(everybody.filter((device) => view.scale[device] === null), { color: colours.asleep }));
    traces.push(dots(order, { color: pick(view.scale, order), colorscale: "Viridis", colorbar }, (device) => `<br>${label(view.title)} ${count(view.scale[device])}`));
  }
  return traces;
}

function networkLegend(view) {
  if (view === REPLAY) return [...data.trace.legend, ...(data.hasChannels ? [["A number in a dot is its channel."]] : [])];
  const entries = view.groups.filter(([text]) => text).map(([text, colour, devices]) => [`${text} (${count(devices.length)})`, colour]);
  return view.halo.length && view.halo_label ? [...entries, [`${view.halo_label} (${count(view.halo.length)})`, colours.halo]] : entries;
}

async function drawNetwork() {
  showLegend("network", networkLegend(state.view));
  element("view-note").textContent = state.view.note;
  // A fixed range, so that the picture stands still from view to view.
  const [across, up] = data.extent.map((most) => [-1300, most + 1300]);
  network = state.view === REPLAY && data.contacts ? networkIn(state.round) : still;
  const plot = await draw("network", networkTraces(state.view), {
    xaxis: { visible: false, range: across }, yaxis: { visible: false, range: up, scaleanchor: "x" },
  });
  drawOverlay();
  return plot;
}
