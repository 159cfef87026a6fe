// What devices do in the replay's round, in words.

function listed(texts, separator) {
  return texts.slice(0, 5).join(separator) + (texts.length > 5 ? `${separator}…` : "");
}

function whatWasSent(sender) {
  const name = data.names[sender], action = actionIn(sender, state.round);
  if (jammers.has(sender)) return `${name} jams`;
  if (!action) return `${name} sent something that is not traced`;
  return action.payload ? `${name} sent ${action.payload}` : `${name} beeped`;
}

// All that the trace says of an action.
function sentence({ kind, device, channel, payload, reply, senders }) {
  const name = data.names[device], on = data.hasChannels ? ` on channel ${channel}` : "";
  const from = listed(pick(data.names, senders), ", "), sent = listed(senders.map(whatWasSent), "; ");
  const jammed = senders.some((sender) => jammers.has(sender)) ? `, since it is jammed by ${from}` : "";
  return {
    listen: `${name} listens to silence${on}`,
    transmit: `${name} ${payload ? `transmits ${payload}` : "beeps"}${on}${reply && `, and gets ${reply}`}${jammed}`,
    exchange: `${name} sends ${payload || "a beep"}${on}, and receives ${senders.length && !jammed ? reply : "nothing"}${jammed}`,
    receive: payload ? `${name} receives from ${from}${on}: ${payload}` : `${name} hears a beep from ${from}${on}`,
    collision: `Collision at ${name}${on}: ${sent}`,
    lost: `Lost on its way to ${name}${on}: ${sent}`,
    jammed: `${name} is jammed${on}: ${sent}`,
  }[kind];
}

// A few words, for the list of a round's events.
function headline({ kind, device, payload, senders }) {
  const name = clip(data.names[device]), names = senders.map((sender) => clip(data.names[sender]));
  const from = names.length > 3 ? `${names.length}${names.length >= 100 ? " or more" : ""} senders` : names.join(", ");
  if (senders.some((sender) => jammers.has(sender))) return `${name} is jammed`;
  return {
    transmit: `${name} ${payload ? "transmits" : "beeps"}`,
    exchange: `${name} exchanges${from && ` with ${from}`}`,
    receive: `${from} → ${name}`,
    collision: `${from} collide at ${name}`,
    lost: `${from} → ${name} lost`,
  }[kind];
}

// Of any device, awake or not.
function doing(device) {
  const name = data.names[device], action = actionIn(device, state.round), absence = absentIn(state.round).get(device);
  if (absence) return `${name} ${KINDS[absence][1]}`;
  if (action) return sentence(action);
  if (!lanes.has(device)) return `${name} is not traced`;
  const isUnsure = gaps.some(([start, end]) => isWithin(state.round, start, end));
  return `${name} sleeps${isUnsure ? ", or is left out" : ""}`;
}
