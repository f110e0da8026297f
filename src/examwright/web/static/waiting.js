// An exam's cover: counts down to the opening, and shows the page afresh when its times change.

import { ask, Clock, duration } from "./clock.js";
import { one } from "./dom.js";

const LOOK_EVERY_MS = 20000;
const SPREAD_MS = 2000; // so that a class does not arrive in one instant

const clock = new Clock(one("#cover"));
const summary = ({ paper, state, opens, closes }) => JSON.stringify([paper, state, opens, closes]);
const served = summary(clock.told);
let timer;

function show() {
  one("[role=timer]")?.replaceChildren(duration(clock.told.opens - clock.now));
}

function lookLater() {
  const { state, opens, closes } = clock.told;
  const left = Math.max(((state === "waiting" ? opens : closes) ?? Infinity) - clock.now, 500);
  clearTimeout(timer);
  timer = setTimeout(look, Math.min(left, LOOK_EVERY_MS) + Math.random() * SPREAD_MS);
}

async function look() {
  const { status, body } = await ask(clock.url);
  if (status === 200) clock.hear(body);
  one("#trouble").hidden = status > 0 && status < 500;
  if (status === 404) location.replace(one("#cover").dataset.listUrl);
  else if ([401, 403].includes(status) || summary(clock.told) !== served) location.reload();
  else lookLater();
}

show();
setInterval(show, 500);
lookLater();
document.addEventListener("visibilitychange", () => document.hidden || look());
