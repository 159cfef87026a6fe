// Finding a device by its name, as it is typed.

let chosenBefore = 0;

function deviceNamed(text) {
  const exact = data.names.indexOf(text);
  return exact >= 0 ? exact : data.names.findIndex((name) => name.toLowerCase().includes(text.toLowerCase()));
}

// On the way to a name that is not there, its first letters may have found other devices.
function find(text) {
  const found = text ? deviceNamed(text) : state.device;
  element("not-found").hidden = found >= 0;
  element("not-found").textContent = `No device has “${text}” in its name.`;
  choose(found >= 0 ? found : chosenBefore);
}

// After a whole name, a letter that leads to no other is meant for the player.
function isTyping({ target, key }) {
  if (target !== element("find")) return false;
  const isDone = data.names.includes(target.value) && target.selectionStart === target.value.length;
  return !(isDone && /^[a-z]$/i.test(key) && deviceNamed(target.value + key) < 0);
}

function startFinding() {
  const box = element("find");
  box.onfocus = () => { chosenBefore = state.device; box.select(); };
  box.oninput = () => find(box.value.trim());
  box.onkeydown = ({ key }) => { if (key === "Enter") box.blur(); };
}
