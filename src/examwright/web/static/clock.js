// The server's time, whatever this computer's own clock says.

const PATIENCE_MS = 15000;

export class Clock {
  // `told` is what the server said last: its time, the paper's state, and when it opens and closes.
  constructor(element) {
    this.url = element.dataset.clockUrl;
    this.told = JSON.parse(element.dataset.clock);
    // On a slow link the page was made some seconds before its script runs.
    const [page] = "isCopy" in element.dataset ? [] : performance.getEntriesByType("navigation");
    const age = page ? Math.max(performance.now() - page.responseStart, 0) : 0;
    this.ahead = this.told.now + age - Date.now();
  }

  // Gives false for a reply that a later one has overtaken.
  hear(told) {
    if (told.now < this.heardAt && this.heardAt - told.now < 2 * PATIENCE_MS) return false;
    Object.assign(this, { told, heardAt: told.now, ahead: told.now - Date.now() });
    return true;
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
