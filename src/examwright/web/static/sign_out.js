// Leaves nothing of a student's in the browser once they have signed out.

import { element } from "./dom.js";
import { countUnsent, dropEditsOf, dropOldEdits } from "./outbox.js";
import { dropCopies, dropWorker } from "./paper_copy.js";

const student = document.body.dataset.account;
const tabs = new BroadcastChannel("examwright sign-out");

function clear() {
  document.dispatchEvent(new Event("signed-out"));
  dropEditsOf(student);
  dropCopies();
  document.querySelector("main").replaceChildren(element("p", { className: "notice" }, "Signing out."));
}

async function signOut(event) {
  event.preventDefault();
  const saves = [];
  document.dispatchEvent(new CustomEvent("signing-out", { detail: saves }));
  await Promise.all(saves);
  const unsent = countUnsent(student);
  const answers = unsent === 1 ? "One answer has" : `${unsent} answers have`;
  const question = `${answers} not reached the server. Signing out deletes what is unsent from this computer. To keep it, cancel and go back to the paper. Sign out all the same?`;
  if (unsent && !confirm(question)) return;
  clear();
  tabs.postMessage(student);
  await dropWorker().catch(() => {});
  event.target.submit();
}

dropCopies((_, owner) => owner === student);
dropOldEdits();
if (student) {
  document.querySelector("[data-sign-out]").addEventListener("submit", signOut);
  tabs.onmessage = ({ data }) => data === student && clear();
}
