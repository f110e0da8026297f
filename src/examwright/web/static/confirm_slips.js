// A page hears nothing of a download. So this asks whether the server has accepted the form,
// and then shows what was done in place of the question.

import { fetchPage, one } from "./dom.js";

const ASK_EVERY_MS = 700;

const [form, done] = [one("main form"), one("#done")];

async function showWhenAccepted() {
  const page = await fetchPage(done.querySelector("a").href);
  if (!page?.body.dataset.accepted?.split(" ").includes(form.elements._once.value)) {
    return setTimeout(showWhenAccepted, ASK_EVERY_MS);
  }
  form.hidden = one("#until-done").hidden = true;
  done.hidden = false;
  document.title = document.title.replace(form.querySelector("h1").textContent, done.querySelector("h1").textContent);
  done.focus();
}

form.addEventListener("submit", () => setTimeout(showWhenAccepted, ASK_EVERY_MS), { once: true });
