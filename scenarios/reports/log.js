// The chosen device, and its log.

function showLog(device) {
  element("device-name").textContent = data.names[device];
  element("device-facts").textContent = data.facts[device];
  element("log").replaceChildren();
  for (const [round, ...words] of data.logs[device]) {
    const row = element("log").insertRow();
    for (const text of [count(round), ...pick(data.words, words)]) row.insertCell().textContent = text;
    if (frameCount) row.onclick = () => goToRound(round - 1);
  }
  const more = data.omitted[device];
  element("log-note").textContent = more
    ? `${count(more)} later events do not fit this page: radionet logs shows them all.`
    : data.logs[device].length ? "" : "This device logged nothing.";
  followInLog();
}

// An event comes before the round that it names, so it is known once the round before is shown.
function followInLog() {
  element("device-now").textContent = state.view === REPLAY ? `Round ${count(state.round)}: ${doing(state.device)}` : "";
  if (state.view !== REPLAY) return [...element("log").rows].forEach((row) => { row.className = ""; });
  const isOver = isAtEnd() && !data.trace.note;
  const known = firstWhere(data.logs[state.device], ([round]) => !isOver && round > state.round + 1);
  const rows = [...element("log").rows], box = element("scroll");
  rows.forEach((row, at) => { row.className = at >= known ? "future" : at === known - 1 ? "latest" : ""; });
  box.scrollTop = known ? rows[known - 1].offsetTop - box.clientHeight / 2 : 0;
}
