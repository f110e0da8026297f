// The Build page, and the progress of a long job.

import { on, one } from "./dom.js";
import { refresh } from "./live.js";

const JOB_EVERY_MS = 600;

// Whoever chooses or pastes a roster means to use it.
on("input", "#build #roster, #build #pasted", (field) => field.value && one("[name=who][value=roster]").click());
on("change", "#build #encoding", (select) => select.form.requestSubmit(one("[name=recode]")));

// The card loses `data-job` when the job ends. live.js says so if the server cannot be reached.
async function watchJob() {
  await refresh();
  if (one("[data-job]")) setTimeout(watchJob, JOB_EVERY_MS);
  else location.reload();
}
if (one("[data-job]")) setTimeout(watchJob, JOB_EVERY_MS);
