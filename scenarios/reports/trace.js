// The trace, and questions about it. A lane is one device's actions, in order of time.

const KINDS = data.trace ? data.trace.kinds : {};
const kindNames = Object.keys(KINDS);
const lanes = new Map(Object.entries(data.trace ? data.trace.lanes : {}).map(([key, rows]) => [
  Number(key),
  rows.map(([start, rounds, kind, channel, phase, payload, reply, ...senders]) => ({
    device: Number(key), start, end: start + rounds, kind: kindNames[kind], channel,
    phase: data.words[phase], payload: data.words[payload], reply: data.words[reply], senders,
  })),
]));
const allActions = [...lanes.values()].flat().sort((a, b) => a.start - b.start);

// The stretches of rounds in which somebody is awake, each with the number of such rounds before it.
const awake = [];
for (const { start, end } of allActions) {
  const last = awake.at(-1);
  if (last && start <= last.end) last.end = Math.max(last.end, end);
  else awake.push({ start, end, before: last ? last.before + last.end - last.start : 0 });
}
const frameCount = awake.length ? awake.at(-1).before + awake.at(-1).end - awake.at(-1).start : 0;

function roundOfFrame(frame) {
  const stretch = awake[firstWhere(awake, ({ before }) => before > frame) - 1];
  return stretch.start + frame - stretch.before;
}

// Of the first round from this one on in which somebody is awake, or else the last frame.
function frameOfRound(round) {
  const stretch = awake[firstWhere(awake, ({ end }) => end > round)];
  return stretch ? stretch.before + Math.max(0, round - stretch.start) : frameCount - 1;
}

function actionFrom(device, round) {
  const lane = lanes.get(device) || [];
  return lane[firstWhere(lane, ({ end }) => end > round)];
}

function actionIn(device, round) {
  const action = actionFrom(device, round);
  return action && action.start <= round ? action : undefined;
}

const actionsIn = (round) => [...lanes.keys()].map((device) => actionIn(device, round)).filter(Boolean);

// The kind of each device that runs no program in this round.
const isWithin = (round, start, end) => start <= round && (end === null || round < end);
const absentIn = (round) => new Map(data.absences.filter(([, , start, end]) => isWithin(round, start, end)));
const jammers = new Set(data.absences.filter(([, kind]) => kind === "jam").map(([device]) => device));

// The phases whose rest is left out, from a round within this range on.
const gaps = data.trace ? data.trace.gaps : [];
const cutWithin = (from, to) => gaps.filter(([start]) => from <= start && start <= to).map(([, , phase]) => phase);

// Where a device is the first to enter a phase.
const phaseStarts = [];
{
  const latest = new Map(), seen = new Set();
  for (const { device, start, phase } of allActions) {
    const last = phaseStarts.at(-1);
    if (!seen.has(phase) || (latest.get(device) !== phase && last.phase !== phase && last.start < start)) phaseStarts.push({ start, phase });
    seen.add(phase);
    latest.set(device, phase);
  }
}
