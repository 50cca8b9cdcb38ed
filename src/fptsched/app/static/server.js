// Talking to the server, which keeps all there is to keep. `now` is what it last said.

const RETRY = 1500; // milliseconds

export const now = { offers: null, state: null, reading: null, plan: null, complaint: null, isLost: false };
export const events = new EventTarget();

export function redraw() {
  events.dispatchEvent(new Event("redraw"));
}

async function fetched(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("fptsched does not answer");
  });
  if (response.ok) return response;
  const said = await response.json().catch(() => null);
  throw new Error(said?.error ?? `fptsched answered ${response.status}`);
}

export async function get(path) {
  return (await fetched(path)).json();
}

async function post(path, body) {
  return (await fetched(path, { method: "POST", body })).json();
}

/** Runs what the user asked for, and says so if it fails. Returns its answer, or false. */
async function attempt(action) {
  now.complaint = null;
  try {
    return await action();
  } catch (error) {
    now.complaint = error.message;
    return false;
  } finally {
    redraw();
  }
}

let queue = Promise.resolve(); // changes reach the server in the order in which they were made

function inTurn(action) {
  return (queue = queue.then(() => attempt(action)));
}

/** `changes.py` has the kinds. The answer is the version of the state that has the change. */
export function change(request) {
  return inTurn(() => post("change", JSON.stringify(request)));
}

/** Undo, stop or search. */
export function act(name) {
  return inTurn(() => post(`do/${name}`));
}

export function sendFiles(files, adds) {
  return inTurn(async () => {
    const uploads = [];
    for (const file of files) uploads.push(await post(`upload?name=${encodeURIComponent(file.name)}`, file));
    return post("change", JSON.stringify({ kind: "files", uploads, adds }));
  });
}

export function download(path, name) {
  return attempt(async () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await (await fetched(path)).blob());
    link.download = name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

async function catchUp() {
  now.offers ??= await get("offers");
  const state = await get(`state?after=${now.isLost ? 0 : (now.state?.version ?? 0)}`);
  const part = (name) => (state[name] === now.state?.[name] ? now[name] : state[name] ? get(name) : null);
  const [reading, plan] = await Promise.all([part("reading"), part("plan")]);
  Object.assign(now, { state, reading, plan });
}

/** Each request for the state is answered once there is a newer one. */
export async function follow() {
  for (;;) {
    now.isLost = await catchUp().then(() => false, () => true);
    redraw();
    if (now.isLost) await new Promise((resolve) => setTimeout(resolve, RETRY));
  }
}
