// How a script hears that something has changed. Each script names its topics in its first lines.

const listeners = [];
const pending = new Set();

/** Run `listener` once after any number of the topics have changed. */
export function on(topics, listener) {
  listeners.push({ topics, listener });
}

export function changed(...topics) {
  if (!pending.size) queueMicrotask(notify);
  topics.forEach((topic) => pending.add(topic));
}

function notify() {
  const due = listeners.filter(({ topics }) => topics.some((topic) => pending.has(topic)));
  pending.clear();
  due.forEach(({ listener }) => listener());
}
