// The progress of a long job.

import { ask } from "./clock.js";
import { one } from "./dom.js";

const JOB_EVERY_MS = 500;

async function watchJob() {
  const { status, body } = await ask(location.href);
  if (status && body.state !== "running") return location.reload();
  if (status) {
    const [bar, isCounted] = [one("progress"), body.total > 1];
    if (one("#stage").textContent !== body.stage) one("#stage").textContent = body.stage;
    one("#done").textContent = isCounted ? `${body.done} of ${body.total}` : "";
    if (isCounted) Object.assign(bar, { max: body.total, value: body.done });
    else bar.removeAttribute("value");
  }
  setTimeout(watchJob, JOB_EVERY_MS);
}
if (one("[data-job]")) watchJob();
