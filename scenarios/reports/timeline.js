// The traced devices' rounds, on an axis in which long sleeps are short.

const TIMELINE_ROWS = 16;
const SLEEP = colours.shade, LEFT_OUT = colours.grey;
const byName = (a, b) => data.names[a].localeCompare(data.names[b], "en", { numeric: true });
const busiest = [...lanes.keys()].sort((a, b) => data.energy[b] - data.energy[a]);

// Awake rounds keep their width. Stretches in which all sleep get at most a third of the axis.
const axis = { rounds: [], places: [], cuts: [] };
{
  const pauses = awake.slice(1).map(({ start }, at) => start - awake[at].end);
  let cap = Math.max(4, Math.round(frameCount / 40)), place = 0;
  while (cap > 4 && pauses.reduce((sum, pause) => sum + Math.min(pause, cap), 0) > frameCount / 2) cap = Math.max(4, Math.floor(cap / 1.5));
  awake.forEach(({ start, end }, at) => {
    axis.rounds.push(start, end);
    axis.places.push(place, (place += end - start));
    const isLeftOut = pauses[at] && cutWithin(end, end + pauses[at] - 1).length;
    const width = isLeftOut ? Math.max(4, Math.round(frameCount / Math.max(40, 4 * gaps.length))) : Math.min(pauses[at] || 0, cap);
    if (isLeftOut || pauses[at] > cap) axis.cuts.push([place, place + width, isLeftOut ? LEFT_OUT : SLEEP]);
    place += width;
  });
}
const axisEnd = axis.places.at(-1);
let visible = [0, axisEnd];

function between(from, to, value) {
  const at = Math.max(1, Math.min(from.length - 1, firstWhere(from, (each) => each >= value)));
  return to[at - 1] + ((value - from[at - 1]) * (to[at] - to[at - 1])) / (from[at] - from[at - 1]);
}
const placeOf = (round) => between(axis.rounds, axis.places, round);
const roundAt = (place) => between(axis.places, axis.rounds, place);

// Whole rounds, each at the edge where it starts: evenly, or else where devices are awake.
function tickRounds([from, to], width) {
  const first = Math.ceil(roundAt(from) - 1e-9), last = Math.floor(roundAt(to) + 1e-9);
  const most = Math.max(2, Math.floor(width / (14 + 8 * count(last).length)));
  if (axis.cuts.some(([start, end]) => end > from && start < to)) {
    const rounds = [], apart = (to - from) / most;
    for (let place = from; place < to; place = placeOf(rounds.at(-1)) + apart) {
      const round = roundOfFrame(frameOfRound(Math.ceil(roundAt(place))));
      if (round <= rounds.at(-1)) break;
      rounds.push(round);
    }
    return rounds;
  }
  const power = 10 ** Math.floor(Math.log10(Math.max(1, (last - first) / most)));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((each) => (last - first) / each <= most);
  const start = Math.ceil(first / step) * step;
  return Array.from({ length: Math.floor((last - start) / step) + 1 }, (_, at) => start + at * step);
}

// One kind's bars. Those less than a pixel apart are joined.
function bars(kind, devices, [from, to], pixel) {
  const marks = [];
  devices.forEach((device, row) => {
    for (const action of lanes.get(device)) {
      if (action.kind !== kind) continue;
      const left = placeOf(action.start), right = left + action.end - action.start, last = marks.at(-1);
      if (right <= from || left >= to) continue;
      if (last && last.row === row && left - last.right < pixel && pixel > 0.3) Object.assign(last, { right, end: action.end });
      else marks.push({ row, left, right, start: action.start, end: action.end });
    }
  });
  const when = ({ start, end }) => (end - start > 1 ? `rounds ${count(start)} to ${count(end - 1)}` : `round ${count(start)}`);
  return {
    type: "bar", orientation: "h", name: kind, width: 0.7, marker: { color: KINDS[kind][0], line: { width: 0 } },
    base: marks.map(({ left }) => left), x: marks.map(({ left, right }) => Math.max(right - left, pixel)), y: marks.map(({ row }) => row),
    hovertext: marks.map((mark) => `${KINDS[kind][1]}: ${when(mark)}`), hoverinfo: "text",
  };
}

function phaseLabels([from, to], pixel) {
  const ends = [-Infinity, -Infinity];
  return phaseStarts.flatMap(({ start, phase }) => {
    const x = placeOf(start), text = clip(phase), width = (7 * text.length + 10) * pixel;
    const left = Math.min(x, to - width), level = ends.findIndex((end) => end <= left);
    if (x < from || x >= to || level < 0 || phaseStarts.length < 2) return [];
    ends[level] = left + width;
    return [{ x: left, y: 1, yref: "paper", xanchor: "left", yanchor: "bottom", yshift: 14 * level, showarrow: false, text: label(text) }];
  });
}

async function drawTimeline() {
  const chosen = lanes.has(state.device) ? [state.device] : [];
  const devices = [...new Set([...chosen, ...busiest])].slice(0, TIMELINE_ROWS).sort(byName);
  const [from, to] = visible, width = Math.max(100, element("timeline").clientWidth - 110), pixel = (to - from) / width;
  const ticks = tickRounds(visible, width), top = phaseStarts.length > 1 ? 60 : 26;
  const across = { xref: "x", yref: "paper", y0: 0, y1: 1, layer: "below" };
  const isWide = ([start, end]) => end > from && start < to && end - start > 2 * pixel;
  const name = (device) => label(clip(data.names[device], isNarrow() ? 10 : 24));
  const plot = await draw("timeline", kindNames.map((kind) => bars(kind, devices, visible, pixel)), {
    height: top + 55 + 24 * devices.length, barmode: "overlay", margin: { l: 10, r: 25, t: top, b: 10 },
    xaxis: { title: { text: "round (each starts at its tick)" }, range: [from, to], zeroline: false, automargin: true, ticks: "outside", tickangle: 0, tickvals: ticks.map(placeOf), ticktext: ticks.map(count) },
    yaxis: {
      range: [devices.length - 0.5, -0.5], fixedrange: true, zeroline: false, automargin: true, tickvals: devices.map((_, row) => row),
      ticktext: devices.map((device) => (device === state.device ? `<b>${name(device)}</b> ` : `${name(device)} `)),
    },
    shapes: [
      ...axis.cuts.filter(isWide).map(([x0, x1, fillcolor]) => ({ ...across, type: "rect", x0, x1, fillcolor, line: { width: 0 } })),
      ...phaseStarts.slice(1, 100).map(({ start }) => ({ ...across, type: "line", x0: placeOf(start), x1: placeOf(start), line: { width: 1, color: colours.muted, dash: "dot" } })),
    ],
    annotations: phaseLabels(visible, pixel),
  });
  drawCursor();
  return plot;
}

function drawCursor() {
  const across = pixelsOf("timeline", "xaxis"), { _offset: top, _length: height } = element("timeline")._fullLayout.yaxis;
  const place = placeOf(state.round), cursor = element("cursor");
  cursor.hidden = place < visible[0] - 1 || place > visible[1];
  cursor.style.cssText = `left: ${across(place)}px; width: ${across(place + 1) - across(place)}px; top: ${top}px; height: ${height}px`;
}

// A timeline that is zoomed in turns its page when the cursor leaves it.
function followInTimeline() {
  const place = placeOf(state.round), span = visible[1] - visible[0];
  if (place >= visible[0] && place + 1 <= visible[1]) return drawCursor();
  const from = Math.max(0, Math.min(axisEnd - span, place - span / 10));
  return Plotly.relayout("timeline", { "xaxis.range": [from, from + span] });
}

async function startTimeline() {
  element("timeline-section").hidden = false;
  const seen = new Set(allActions.map(({ kind }) => kind));
  showLegend("timeline", [...kindNames.filter((kind) => seen.has(kind)).map((kind) => [KINDS[kind][1], KINDS[kind][0]]), ...(gaps.length ? [["left out", LEFT_OUT]] : [])]);
  element("timeline-note").textContent = [
    "Click to go to a round, and drag to zoom.",
    axis.cuts.length ? "Long sleeps are cut short, and shaded." : "",
    lanes.size > TIMELINE_ROWS ? `These are the ${TIMELINE_ROWS} busiest of ${count(lanes.size)} traced devices: choose another to see it.` : "",
  ].join(" ");
  const plot = await drawTimeline();
  plot.on("plotly_relayout", (change) => {
    const [from, to] = change["xaxis.autorange"] ? [0, axisEnd] : plot.layout.xaxis.range;
    if (Math.min(axisEnd, to) > Math.max(0, from)) visible = [Math.max(0, from), Math.min(axisEnd, to)];
    drawTimeline();
  });
  // Plotly reports clicks only on bars, and keeps the mouse's other events to itself.
  let pressed = null, waiting = null;
  plot.addEventListener("pointerdown", (event) => { pressed = event.target.closest(".modebar") ? null : event.clientX; }, true);
  addEventListener("pointerup", ({ clientX }) => {
    const { xaxis } = plot._fullLayout, place = xaxis.p2l(clientX - plot.getBoundingClientRect().left - xaxis._offset);
    if (pressed !== null && Math.abs(clientX - pressed) < 4 && place >= visible[0]) {
      // A second click makes it a double one, which only resets the zoom.
      clearTimeout(waiting);
      waiting = waiting ? null : setTimeout(() => { waiting = null; goToRound(Math.floor(roundAt(place))); }, 300);
    }
    pressed = null;
  }, true);
}
