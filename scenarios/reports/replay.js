// The replay's controls, and the one cursor that the network, the timeline and the log follow.

const MOST_EVENTS = 60;
const phaseNames = [...new Set(phaseStarts.map(({ phase }) => phase))];
let playing = null, wantedPhase = null;

function showPayload(action) {
  element("payload").textContent = sentence(action);
}

function eventButton(action) {
  return make("button", { textContent: headline(action), style: `border-left-color: ${KINDS[action.kind][0]}`, onclick: () => showPayload(action) });
}

function describeRound() {
  const actions = actionsIn(state.round), frame = frameOfRound(state.round);
  const phases = [...new Set(actions.map(({ phase }) => phase))].filter((phase) => phase !== "main").slice(0, 3);
  const skipped = state.round - (frame ? roundOfFrame(frame - 1) + 1 : 0);
  const cut = cutWithin(state.round - skipped, state.round).slice(0, 3), last = isAtEnd() ? cutWithin(state.round + 1, Infinity).slice(0, 3) : [];
  const lacks = [...cut, ...last].map((phase) => `the rest of ${phase} is left out`);
  element("now").textContent = [`Round ${count(state.round)}`, ...phases, ...(skipped ? [`${count(skipped)} skipped`] : []), ...lacks].join(" · ");
  element("phase").value = phaseNames.indexOf(actions.some(({ phase }) => phase === wantedPhase) ? wantedPhase : actions[0].phase);
  element("now").dataset.round = state.round;
  const rank = ["receive", "exchange", "collision", "lost", "jammed", "transmit"];
  const events = actions.filter(({ kind }) => kind !== "listen").sort((a, b) => rank.indexOf(a.kind) - rank.indexOf(b.kind));
  element("events").replaceChildren(...events.slice(0, MOST_EVENTS).map(eventButton));
  if (events.length > MOST_EVENTS) element("events").append(`and ${count(events.length - MOST_EVENTS)} more`);
  element("payload").textContent = events.length ? "Click a message to see its payload." : "No traced device sends or hears anything.";
  element("slider").value = frame;
  updateButtons();
}

const nextPhase = () => phaseStarts.find(({ start }) => start > state.round)?.start;

// A stretch of listening to silence is one action.
function nextAction() {
  const now = actionFrom(state.device, state.round), isWaiting = now && now.start <= state.round && now.kind === "listen";
  const action = actionFrom(state.device, isWaiting ? now.end : state.round + 1);
  return action && Math.max(action.start, state.round + 1);
}

function updateButtons() {
  element("next-phase").disabled = nextPhase() === undefined;
  element("next-action").disabled = nextAction() === undefined;
  element("next-action").textContent = `Next action of ${clip(data.names[state.device], 12)}`;
}

function goToFrame(frame) {
  state.round = roundOfFrame(Math.max(0, Math.min(frameCount - 1, frame)));
  describeRound();
  if (state.view !== REPLAY) showView(REPLAY);
  else if (data.contacts) drawNetwork();
  else drawOverlay();
  followInLog();
  followInTimeline();
}

function goToRound(round) {
  if (round !== undefined) goToFrame(frameOfRound(round));
}

function step(frames) {
  goToFrame(frameOfRound(state.round) + frames);
}

const isAtEnd = () => frameOfRound(state.round) === frameCount - 1;

function pause() {
  clearTimeout(playing);
  playing = null;
  element("play").textContent = "Play";
}

function play() {
  element("play").textContent = "Pause";
  playing = setTimeout(() => {
    step(1);
    if (isAtEnd()) pause(); else play();
  }, Number(element("speed").value));
}

function togglePlay() {
  if (playing !== null) return pause();
  step(isAtEnd() ? -frameCount : 0);
  play();
}

function startReplay() {
  const moves = { back: () => step(-1), step: () => step(1), "next-phase": () => goToRound(nextPhase()), "next-action": () => goToRound(nextAction()) };
  for (const [id, move] of Object.entries(moves)) element(id).onclick = () => { pause(); move(); };
  element("play").onclick = togglePlay;
  element("phase").hidden = phaseNames.length < 2;
  phaseNames.forEach((phase, value) => element("phase").append(make("option", { value, textContent: clip(phase) })));
  element("phase").onchange = ({ target }) => {
    pause();
    wantedPhase = phaseNames[target.value];
    goToRound(phaseStarts.find(({ phase }) => phase === wantedPhase).start);
  };
  // A button that the mouse has pressed must not take Space from the player.
  addEventListener("click", ({ target, detail }) => detail && target.matches("button") && target.blur());
  element("slider").max = frameCount - 1;
  element("slider").oninput = ({ target }) => { pause(); goToFrame(Number(target.value)); };
  const keys = { arrowleft: "back", arrowright: "step", " ": "play", p: "next-phase", n: "next-action" };
  addEventListener("keydown", (event) => {
    const isTaken = isTyping(event) || (event.key === " " && event.target.matches("button"));
    const id = keys[event.key.toLowerCase()];
    if (!id || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    element("find").blur();
    element(id).click();
  });
  describeRound();
}
