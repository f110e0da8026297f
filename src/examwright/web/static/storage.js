// The browser's local storage, which may be full or switched off. The pages work on without it.

function attempt(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

export const read = (key) => attempt(() => JSON.parse(localStorage.getItem(key)), null);
export const remove = (key) => attempt(() => localStorage.removeItem(key));
export const keysFrom = (prefix) => attempt(() => Object.keys(localStorage), []).filter((x) => x.startsWith(prefix));

// Gives whether it was stored.
export const write = (key, value) => attempt(() => !localStorage.setItem(key, JSON.stringify(value)), false);
