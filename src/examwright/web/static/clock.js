// The server's time, whatever this computer's own clock says.

const PATIENCE_MS = 15000;

export class Clock {
  // `told` is what the server said last: its time, the paper's state, and when it opens and closes.
  constructor(element) {
    this.url = element.dataset.clockUrl;
    this.hear(JSON.parse(element.dataset.clock));
  }

  hear(told) {
    if (this.told && told.now < this.told.now) return; // a reply that was overtaken
    this.told = told;
    this.ahead = told.now - Date.now();
  }

  get now() {
    return Date.now() + this.ahead;
  }
}

// The status is 0 if there was no reply that the server itself can have made.
export async function ask(url, options = {}) {
  const headers = { Accept: "application/json", ...options.headers };
  try {
    const response = await fetch(url, { ...options, headers, signal: AbortSignal.timeout(PATIENCE_MS) });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0, body: {} };
  }
}

export function duration(milliseconds) {
  const all = Math.max(0, Math.ceil(milliseconds / 1000));
  const [hours, minutes, seconds] = [all / 3600, (all / 60) % 60, all % 60].map(Math.floor);
  const two = (number) => String(number).padStart(2, "0");
  if (hours >= 48) return `${Math.floor(hours / 24)} days`;
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(seconds)}`;
}
