// Choosing a device, and showing its log. Users' text is only ever set as textContent.

const element = (id) => document.getElementById(id);
const TIMELINE_ROWS = 8;
const byEnergy = (a, b) => data.energy[b] - data.energy[a];
let rows = data.timeline ? Object.keys(data.timeline.lanes).map(Number).sort(byEnergy) : [];

function showLog(device) {
  element("device-name").textContent = data.names[device];
  const facts = [
    roleOf[device], `degree ${count(data.degree[device])}`, `energy ${count(data.energy[device])}`,
    ...(data.skeleton.includes(device) ? ["in G*"] : []), `output ${data.outputs[device]}`,
  ];
  element("device-facts").textContent = facts.join(" · ");
  element("log").replaceChildren();
  for (const [round, ...words] of data.logs[device]) {
    const row = element("log").insertRow();
    for (const text of [count(round), ...pick(data.words, words)]) row.insertCell().textContent = text;
  }
  const more = data.omitted[device];
  element("log-note").textContent = more
    ? `${count(more)} later events do not fit this page: radionet logs shows them all.`
    : data.logs[device].length ? "" : "This device logged nothing.";
}

function choose(device) {
  showLog(device);
  phasePlot(device);
  if (rows.indexOf(device) >= TIMELINE_ROWS) {
    rows = [device, ...rows.filter((other) => other !== device)];
    showTimeline();
  }
}

function showTimeline(range = [0, data.timeline.width]) {
  return timelinePlot(rows.slice(0, TIMELINE_ROWS), range);
}

async function startTimeline() {
  if (!rows.length) {
    element("timeline-note").textContent = "No awake round was traced. Run again with --trace NODE to see each one.";
    return;
  }
  element("timeline-note").textContent = [
    "Long sleeps are cut short, and shaded. Collisions are the observer's knowledge. Drag to zoom; marks too close to tell apart are joined.",
    rows.length > TIMELINE_ROWS ? `These are ${TIMELINE_ROWS} of ${count(rows.length)} traced devices: choose another to add it.` : "",
    data.traceIsCut ? "The trace stopped early." : "",
  ].join(" ");
  const plot = await showTimeline();
  plot.on("plotly_relayout", () => showTimeline([...plot.layout.xaxis.range]));
}

async function start() {
  const hasRoles = data.roles.length > 1;
  for (const button of document.getElementsByName("colour")) {
    button.checked = (button.value === "role") === hasRoles;
    button.onchange = () => networkPlot(button.value === "role");
  }
  element("caption").textContent = `${data.caption} Click a device to see its log.`;
  element("find").oninput = ({ target }) => {
    const wanted = target.value.trim();
    const exact = data.names.indexOf(wanted);
    const found = exact >= 0 ? exact : data.names.findIndex((name) => name.toLowerCase().includes(wanted.toLowerCase()));
    if (wanted && found >= 0) choose(found);
  };
  choose([...everybody].sort(byEnergy)[0]);
  for (const plot of [await networkPlot(hasRoles), await degreePlot()]) {
    plot.on("plotly_click", ({ points }) => choose(points[0].customdata));
  }
  await startTimeline();
  document.body.dataset.ready = "true";
}

start();
