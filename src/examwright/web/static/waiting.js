// Counts down to an exam's opening, and then shows the way in.

import { ask, Clock, duration } from "./clock.js";

const LOOK_EVERY_MS = 20000;
const SPREAD_MS = 2000; // so that a class does not arrive in one instant

const notice = document.getElementById("waiting");
const clock = new Clock(notice);

function show() {
  notice.querySelector("[role=timer]").textContent = duration(clock.told.opens - clock.now);
}

function lookLater() {
  const left = Math.max(clock.told.opens - clock.now, 500);
  setTimeout(look, Math.min(left, LOOK_EVERY_MS) + Math.random() * SPREAD_MS);
}

async function look() {
  const { status, body } = await ask(clock.url);
  if (status === 200) clock.hear(body);
  if ([401, 404].includes(status) || clock.told.state !== "waiting") location.reload();
  else lookLater();
}

show();
setInterval(show, 500);
lookLater();
