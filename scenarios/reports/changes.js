// Where the devices are, and which links exist: in the replay's round, or in a still picture.

const still = { x: data.x, y: data.y, edges: data.edges };
let network = still;

// A device goes straight from sample to sample. Of two in one round, the later holds.
function along(rounds, values, round) {
  const next = firstWhere(rounds, (each) => each > round);
  if (next === 0 || next === rounds.length) return values[Math.max(0, next - 1)];
  return values[next - 1] + ((values[next] - values[next - 1]) * (round - rounds[next - 1])) / (rounds[next] - rounds[next - 1]);
}

function networkIn(round) {
  const x = [...data.x], y = [...data.y];
  for (const [device, rounds, xs, ys] of data.tracks) {
    x[device] = along(rounds, xs, round);
    y[device] = along(rounds, ys, round);
  }
  const links = data.contacts.filter((contact) => isWithin(round, contact[2], contact[3]));
  return { x, y, edges: links.flatMap(([a, b]) => [a, b]) };
}
