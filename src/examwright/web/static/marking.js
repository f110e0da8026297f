// Marking: the rubric adds itself up, and answers are marked without leaving the page.

import { NO_REPLY, on, send } from "./dom.js";

on("change", "[data-marks]", ({ form }) => {
  const met = [...form.querySelectorAll("[data-marks]:checked")];
  form.elements.marks.value = Number(met.reduce((sum, x) => sum + Number(x.dataset.marks), 0).toFixed(4));
});

on("submit", ".script [data-marking]", async (form, event) => {
  const script = form.closest(".script");
  const { status, body } = await send(form, event);
  if (status === 200 && !body.done) return location.reload();
  const notice = script.querySelector("[role=status]");
  notice.className = `notice ${status === 200 ? "good" : "bad"}`;
  notice.textContent = body.said ?? body.error ?? NO_REPLY;
  notice.hidden = false;
  if (status !== 200) return notice.focus();
  script.querySelector(".columns").remove();
  script.nextElementSibling.querySelector("input:not([type=hidden]), .button")?.focus();
  script.scrollIntoView();
});
