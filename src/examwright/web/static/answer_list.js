// The check page and the receipt list the stored answers. This sends any that the browser still
// holds, says which it cannot, and shows the page afresh when the paper changes.

import { element, one } from "./dom.js";
import { keepCopyCurrent } from "./paper_copy.js";
import { Saver } from "./saver.js";

const LOOK_EVERY_MS = 15000;
const TROUBLES = {
  offline: "The server cannot be reached, so this page may be out of date. It keeps trying.",
  "signed-out": "You are no longer signed in to this paper. Reload the page to sign in.",
  withdrawn: "Your instructor has replaced or withdrawn this paper.",
};

const notice = one("#unsent");
const saver = new Saver(notice);
const summary = ({ state, closes, revision, unused }) => JSON.stringify([state, closes, revision, unused]);
const served = summary(saver.clock.told);
let isLeaving;

function show() {
  if (isLeaving) return;
  const { told } = saver.clock;
  if (summary(told) !== served && !saver.hasUnsent) {
    isLeaving = true;
    return location.replace(document.body.dataset.page);
  }
  // The page itself names those that reached the server and were not used.
  const unsent = [...saver.pending.values()].filter((x) => !told.unused[x.label] || (!x.outcome && saver.trouble));
  const labels = unsent.map((x) => x.label).sort((a, b) => a.localeCompare(b, "en", { numeric: true })).join(", ");
  const fate = saver.isWriting ? "They are sent as soon as they can be." : "They do not count. Tell your instructor.";
  const said = [unsent.length && `Your last changes to ${labels} have not been saved, and are not listed below. ${fate}`, TROUBLES[saver.trouble]];
  const texts = unsent.map((x) => element("li", {}, element("b", {}, `${x.label}: `), element("span", { className: "typed" }, x.text || "(emptied)")));
  const fresh = [element("p", {}, said.filter(Boolean).join(" ")), element("ul", {}, ...texts)];
  if (notice.textContent !== fresh.map((x) => x.textContent).join("")) notice.replaceChildren(...fresh);
  notice.hidden = !said.some(Boolean);
  one("#outcome")?.classList.toggle("good", !unsent.length && !Object.keys(told.unused).length);
  const submit = one("#submit");
  if (submit && unsent.length) submit.dataset.confirm = `Your last changes to ${labels} have not been saved. Submit without them?`;
  else delete submit?.dataset.confirm;
}

function takeUnsent() {
  saver.adopt();
  show();
}

keepCopyCurrent(notice.dataset.url, saver);
saver.addEventListener("change", show);
addEventListener("storage", () => {
  takeUnsent();
  saver.saveIn(2000); // the tab that is being typed in will usually have sent it
});
takeUnsent();
saver.save();
setInterval(() => document.hidden || saver.look(), LOOK_EVERY_MS);
