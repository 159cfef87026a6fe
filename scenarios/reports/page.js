// Choosing a device and a view, and starting the page.

const views = { ...(frameCount ? { replay: REPLAY } : {}), ...data.views };

function showView(view) {
  state.view = view;
  if (view !== REPLAY) pause();
  element("round").hidden = view !== REPLAY;
  element("about").hidden = view !== REPLAY && !view.note;
  for (const button of document.getElementsByName("colour")) button.checked = views[button.value] === view;
  element("stages").querySelectorAll("button").forEach((button, at) => button.setAttribute("aria-pressed", data.stages[at] === view));
  if (data.logged.length) element("logged").value = data.logged.indexOf(view);
  followInLog();
  return drawNetwork();
}

function addViewChoices() {
  for (const [value, view] of Object.entries(views)) {
    const choice = make("label", { textContent: ` ${value}` });
    choice.prepend(make("input", { type: "radio", name: "colour", value, onchange: () => showView(view) }));
    element("views").append(choice);
  }
  if (data.logged.length) {
    const list = make("select", { id: "logged", ariaLabel: "A logged value", onchange: () => showView(data.logged[list.value]) });
    list.append(make("option", { value: -1, textContent: "logged value…", disabled: true }));
    data.logged.forEach(({ title }, value) => list.append(make("option", { value, textContent: title })));
    element("views").append(list);
  }
  element("stages").hidden = !data.stages.length;
  data.stages.forEach((view, at) => element("stages").append(make("button", { textContent: `${at + 1} ${view.title}`, onclick: () => showView(view) })));
}

function choose(device) {
  state.device = device;
  if (document.activeElement !== element("find")) element("not-found").hidden = true;
  showLog(device);
  phasePlot(device);
  drawOverlay();
  if (frameCount) { updateButtons(); drawTimeline(); }
}

// A dot under the pointer comes first, then an arrow, and then a dot that is near.
function clickInNetwork({ clientX, clientY, target }) {
  if (target.closest(".modebar")) return;
  const box = element("overlay").getBoundingClientRect(), point = { x: clientX - box.left, y: clientY - box.top };
  const { device, gap } = dotNear(point), action = gap > 1 && arrowAt(point);
  if (action) showPayload(action);
  else if (gap < 20) choose(device);
}

function traceNote() {
  if (!data.trace) return "To replay this run round by round, run it again with --open, or with --trace all.";
  const share = lanes.size < everybody.length ? `${count(lanes.size)} of ${count(everybody.length)} devices are traced.` : "";
  const about = frameCount ? "Rounds in which all traced devices sleep are skipped. Arrows are the observer's knowledge." : "No awake round is shown.";
  return [data.trace.note, share, about].join(" ");
}

async function start() {
  addViewChoices();
  element("caption").textContent = `${data.caption} Click a device to see its log.`;
  element("trace-note").textContent = traceNote();
  element("player").hidden = !frameCount;
  element("network").style.setProperty("--above", `${element("network").getBoundingClientRect().top + scrollY}px`);
  startFinding();
  state.device = frameCount ? busiest[0] : everybody.reduce((a, b) => (data.energy[b] > data.energy[a] ? b : a));
  state.round = frameCount ? roundOfFrame(0) : null;
  showLog(state.device);
  const plot = await showView(frameCount && data.bestView !== "role" ? REPLAY : views[data.bestView]);
  plot.on("plotly_afterplot", drawOverlay);
  plot.onclick = clickInNetwork;
  (await degreePlot()).on("plotly_click", ({ points }) => choose(points[0].customdata));
  await phasePlot(state.device);
  if (frameCount) { await startTimeline(); startReplay(); }
  document.body.dataset.ready = "true";
}

start();
