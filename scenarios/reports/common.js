"use strict";
// The page's data, and what all its parts share. Users' text is only ever set as textContent.

const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const { colours } = data;
const everybody = data.names.map((_, device) => device);
const state = { device: 0, round: null, view: null };

const pick = (values, devices) => devices.map((device) => values[device]);
// Whole numbers in full, and others to a few digits.
const count = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3, maximumFractionDigits: 2, roundingPriority: "morePrecision" }).format;
const clip = (text, width = 24) => (text.length > width ? text.slice(0, width - 1) + "…" : text);
// Plotly reads its labels as HTML.
const label = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const isNarrow = () => innerWidth <= 600;
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

// The first place in a sorted list at which `isPast` holds, or its length.
function firstWhere(list, isPast) {
  let low = 0, high = list.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(list[middle])) high = middle; else low = middle + 1;
  }
  return low;
}

// Outside the plot, where no toolbar can cover it.
function showLegend(id, entries) {
  element(`${id}-legend`).replaceChildren(...entries.map(([text, colour]) => {
    const entry = make("span", { textContent: text });
    if (colour) entry.prepend(make("i", { style: `background: ${colour}` }));
    return entry;
  }));
}

function draw(id, traces, layout) {
  const shared = {
    margin: { l: 10, r: 10, t: isNarrow() ? 6 : 26, b: 10 },
    font: { family: "system-ui, sans-serif" },
    showlegend: false,
    hovermode: "closest",
    dragmode: isNarrow() ? false : "zoom", // a finger must be able to scroll the page
    uirevision: 1,
  };
  const config = { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]] };
  return Plotly.react(id, traces, { ...shared, ...layout }, config);
}

// From a plot's own units to pixels in its box.
function pixelsOf(id, name) {
  const axis = element(id)._fullLayout[name];
  return (value) => axis._offset + axis.l2p(value);
}

function deviceMarkers(devices, x, y, marker, more = () => "") {
  const about = (device) =>
    `${label(data.names[device])}<br>energy ${count(data.energy[device])}, degree ${count(data.degree[device])}${more(device)}`;
  return { mode: "markers", x: pick(x, devices), y: pick(y, devices), customdata: devices, hovertext: devices.map(about), hoverinfo: "text", marker };
}
