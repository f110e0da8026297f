// Marking: the rubric adds itself up, and each answer is saved without disturbing the others.

import { NO_REPLY, element, on, send } from "./dom.js";
import { refresh } from "./live.js";
import { restoreForms } from "./unsaved.js";

on("change", "[data-marks]", ({ form }) => {
  const met = [...form.querySelectorAll("[data-marks]:checked")];
  form.elements.marks.value = Number(met.reduce((sum, x) => sum + Number(x.dataset.marks), 0).toFixed(4));
});

// The server adds up changed ticks itself, unless it is told that the box already follows them.
document.addEventListener("formdata", ({ target, formData }) => {
  if (target.querySelector("[data-marks]")) formData.set("summed", "yes");
});

const isTick = (input) => input.type === "checkbox";
const isEdited = (input) => (isTick(input) ? input.checked !== input.defaultChecked : input.value !== input.defaultValue);
const inputsOf = (forms) => [...forms.querySelectorAll("input:not([type=hidden])")];

// Shows the forms as the server now has them, with whatever was typed and not sent put back.
// Returns whether there was any.
function replaceForms(old, html) {
  const fresh = element("div", { innerHTML: html }).firstElementChild;
  const [edited, focused] = [inputsOf(old).filter(isEdited), document.activeElement.id];
  old.replaceWith(fresh);
  for (const typed of edited) {
    const input = inputsOf(fresh).find((x) => x.name === typed.name && (!isTick(x) || x.value === typed.value));
    if (input) Object.assign(input, { value: typed.value, checked: typed.checked });
    input?.dispatchEvent(new Event("input", { bubbles: true }));
  }
  restoreForms(fresh);
  if (focused) document.getElementById(focused)?.focus();
  return edited.length > 0;
}

on("submit", "[data-marked-here] [data-marking]", async (form, event) => {
  const card = form.closest("[data-marked-here]");
  const notice = card.querySelector("[data-said]");
  const { status, body } = await send(form, event);
  const isElsewhere = document.activeElement !== document.body && !card.contains(document.activeElement);
  notice.className = `notice ${status !== 200 ? "bad" : body.done ? "good" : "warn"}`;
  notice.textContent = body.said ?? body.error ?? NO_REPLY;
  notice.hidden = false;
  const hasMore = status === 200 && replaceForms(card.querySelector(".mark-forms"), body.forms);
  const isFinished = status === 200 && body.done && !hasMore && form.matches(".marking") && "folds" in card.dataset;
  if (status === 200) card.classList.toggle("folded", isFinished);
  if (status === 200 && !isFinished) refresh();
  // On a slow link the marker has gone on, and must not be pulled back.
  if (isElsewhere || hasMore) return;
  if (!isFinished) return notice.focus();
  const following = [...document.querySelectorAll("[data-marked-here]:not(.folded), #onward")];
  const next = following.find((x) => card.compareDocumentPosition(x) & Node.DOCUMENT_POSITION_FOLLOWING);
  next.querySelector("input:not([type=hidden]), .button")?.focus({ preventScroll: true });
  card.scrollIntoView();
});

on("click", "[data-unfold]", (button) => {
  const card = button.closest("[data-marked-here]");
  card.classList.remove("folded");
  inputsOf(card)[0]?.focus();
  refresh();
});

// A sheet of marks that disagrees with those that are saved.
on("click", "[data-choose]", (button) => {
  for (const radio of button.closest("[data-choices]").querySelectorAll(`[value=${button.dataset.choose}]`)) radio.click();
});
