"use strict";
// The four plots of the report, as Plotly traces and layouts.

const data = JSON.parse(document.getElementById("data").textContent);
const everybody = data.names.map((_, device) => device);
const pick = (values, devices) => devices.map((device) => values[device]);
const count = (value) => value.toLocaleString("en-US");
// Plotly reads its labels as HTML.
const label = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const short = (text) => label(text.length > 24 ? text.slice(0, 23) + "…" : text);
const roleOf = [];
for (const [role, , devices] of data.roles) for (const device of devices) roleOf[device] = role;

function draw(id, traces, layout) {
  const shared = {
    margin: { l: 10, r: 10, t: 30, b: 10 },
    font: { family: "system-ui, sans-serif" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemsizing: "constant" },
    hovermode: "closest",
    uirevision: 1,
  };
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]] };
  return Plotly.react(id, traces, { ...shared, ...layout }, config);
}

function deviceMarkers(devices, x, y, marker, rest) {
  const about = (device) =>
    `${label(data.names[device])}<br>energy ${count(data.energy[device])}, degree ${count(data.degree[device])}`;
  return {
    mode: "markers", x: pick(x, devices), y: pick(y, devices), customdata: devices,
    hovertext: devices.map(about), hoverinfo: "text", marker, ...rest,
  };
}

function networkPlot(byRole) {
  const x = [], y = [];
  data.edges.forEach((device, place) => {
    x.push(data.x[device]); y.push(data.y[device]);
    if (place % 2) { x.push(null); y.push(null); }
  });
  const faint = Math.max(0.07, Math.min(0.5, 12 / Math.sqrt(data.edges.length + 1)));
  const traces = [{ mode: "lines", x, y, line: { width: 1, color: `rgba(90,100,110,${faint})` }, hoverinfo: "skip", showlegend: false }];
  const dots = (devices, marker, rest) =>
    deviceMarkers(devices, data.x, data.y, { size: pick(data.size, devices), opacity: 1, line: { width: 0 }, ...marker }, rest);
  if (data.skeleton.length) {
    // A halo under the dots: rings around them hide a large network.
    const size = data.skeleton.map((device) => data.size[device] * 1.5 + 4);
    traces.push(dots(data.skeleton, { size, color: data.halo }, { name: `in G* (${count(data.skeleton.length)})`, legendrank: 2000 }));
  }
  if (byRole) {
    for (const [role, color, devices] of data.roles) traces.push(dots(devices, { color }, { name: `${role} (${count(devices.length)})` }));
  } else {
    const order = [...everybody].sort((a, b) => data.energy[a] - data.energy[b]);
    const colorbar = { title: { text: "energy" }, thickness: 12, len: 0.7, tickformat: ",~f" };
    traces.push(dots(order, { color: pick(data.energy, order), colorscale: "Viridis", colorbar }, { showlegend: false }));
  }
  return draw("network", traces, { showlegend: true, xaxis: { visible: false }, yaxis: { visible: false, scaleanchor: "x" } });
}

function phasePlot(device) {
  const y = data.phases.map((_, place) => place);
  const bars = (name, color, x) => ({ type: "bar", orientation: "h", name, x, y, marker: { color }, hovertemplate: "%{x:,.0f}" });
  return draw("phases", [
    bars("worst device", "#0072b2", data.phases.map((phase) => phase.max_energy)),
    bars("mean", "#a6cee3", data.phases.map((phase) => phase.mean_energy)),
    bars(short(data.names[device]), "#cc79a7", data.phaseEnergy.map((energy) => energy[device])),
  ], {
    xaxis: { title: { text: "awake rounds" }, automargin: true, tickformat: ",~f" },
    yaxis: { autorange: "reversed", automargin: true, tickvals: y, ticktext: data.phases.map((phase) => short(phase.name) + " ") },
  });
}

function degreePlot() {
  const traces = data.roles.map(([name, color, devices]) => {
    // Devices with the same degree and nearly the same energy would hide one another.
    const step = devices.reduce((top, device) => Math.max(top, data.energy[device]), 1) / 1000;
    const spots = new Map(devices.map((device) => [`${data.degree[device]} ${Math.round(data.energy[device] / step)}`, device]));
    return deviceMarkers([...spots.values()], data.degree, data.energy, { color, size: 7, opacity: 0.75 }, { name });
  });
  const wide = data.degree.some((degree) => degree > 20);
  const ticks = wide ? { type: "log", tickvals: [1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4, 1e5] } : { dtick: 1 };
  return draw("degrees", traces, {
    xaxis: { title: { text: "degree" }, automargin: true, ...ticks },
    yaxis: { title: { text: "awake rounds" }, automargin: true, rangemode: "tozero", tickformat: ",~f" },
  });
}

// Each kind has its colour, and its height within a device's row.
const KINDS = {
  listen: ["#a6cee3", 0], receive: ["#0072b2", 0], transmit: ["#009e73", -0.26], collision: ["#d55e00", 0.26],
};

function timelinePlot(devices, [from, to]) {
  const { lanes, width, cuts, phases, ticks, tickRounds } = data.timeline;
  const traces = [{
    name: "sleep", mode: "lines", hoverinfo: "skip", line: { color: "#c4c9cf", width: 1 },
    x: devices.flatMap(() => [0, width, null]), y: devices.flatMap((_, row) => [row, row, null]),
  }];
  const thinnest = (to - from) / 1500;
  for (const [kind, [color, height]] of Object.entries(KINDS)) {
    const x = [], y = [], hovertext = [];
    devices.forEach((device, row) => {
      const flat = lanes[device][kind] || [];
      for (let at = 0; at < flat.length; at += 4) {
        const text = `${kind}: rounds ${count(flat[at + 2])} to ${count(flat[at + 3])}`;
        x.push(flat[at], Math.max(flat[at + 1], flat[at] + thinnest), null);
        y.push(row + height, row + height, null);
        hovertext.push(text, text, "");
      }
    });
    traces.push({ name: kind, mode: "lines", x, y, hovertext, hoverinfo: "text", line: { color, width: 10, simplify: false } });
  }
  const visible = ticks.map((_, place) => place).filter((place) => from <= ticks[place] && ticks[place] <= to);
  const shown = visible.filter((_, place) => place % Math.ceil(visible.length / 9) === 0);
  const across = { xref: "x", yref: "paper", y0: 0, y1: 1, layer: "below" };
  return draw("timeline", traces, {
    height: 145 + 44 * devices.length,
    margin: { l: 10, r: 70, t: 80, b: 10 },
    legend: { orientation: "h", x: 0, y: 1, yref: "container", yanchor: "top" },
    xaxis: { title: { text: "round" }, range: [from, to], showgrid: false, zeroline: false, automargin: true, ticks: "outside", tickvals: pick(ticks, shown), ticktext: pick(tickRounds, shown).map(count) },
    yaxis: { range: [devices.length - 0.5, -0.5], fixedrange: true, showgrid: false, zeroline: false, automargin: true, tickvals: devices.map((_, row) => row), ticktext: devices.map((device) => short(data.names[device]) + " ") },
    shapes: [
      ...cuts.map(([x0, x1]) => ({ ...across, type: "rect", x0, x1, fillcolor: "#f0f2f4", line: { width: 0 } })),
      ...phases.map(([x]) => ({ ...across, type: "line", x0: x, x1: x, line: { width: 1, color: "#57606a", dash: "dot" } })),
    ],
    annotations: phases.map(([x, name], place) => ({ x, y: 1, yref: "paper", xanchor: "left", yanchor: "bottom", yshift: (place % 3) * 14, showarrow: false, text: short(name) })),
  });
}
