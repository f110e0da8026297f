// The notice on a paper that says why answers are not being saved, and what to do.

const RELOADING = {
  works: "",
  back: " Do not reload this page; if you do, press Back.",
  spare: " Do not reload this page, unless you first",
  fails: " Do not reload this page.",
};

function offline(saver, unsaved, { isTimeUp, reloading }) {
  if (!isTimeUp) {
    const where = saver.isKept ? "here" : "while this page stays open";
    return `The server cannot be reached. Keep working: your answers are kept ${where}, and are sent as soon as it is back.${RELOADING[reloading]}`;
  }
  const fate = unsaved ? `Your changes to ${unsaved} have not been sent: leave this page open and tell your instructor.` : "What you had typed is saved.";
  return `Time is up, and the server cannot be reached. ${fate} Anything typed now counts only if you have been given more time.`;
}

// What became of changes that reached the server too late, and what can be done about it.
function lateAdvice({ state, can_extend }) {
  if (state === "released") return "They do not count.";
  const more = can_extend ? ", or let you go on" : "";
  return `They do not count, but have been kept. Tell your instructor, who can put them back${more}.`;
}

function describe(saver, labels, situation) {
  const list = (isListed) => labels.filter((x) => saver.pending.has(x) && isListed(saver.pending.get(x))).join(", ");
  const unsaved = list(() => true);
  if (saver.trouble === "offline") return [offline(saver, unsaved, situation), !situation.isTimeUp && situation.reloading];
  if (saver.trouble === "refused") return [saver.refusal];
  if (saver.trouble === "signed-out") {
    return ["You are no longer signed in to this paper. Unsaved answers are kept here until you are.", "signed-out"];
  }
  if (saver.trouble === "withdrawn") {
    return ["Your instructor has replaced or withdrawn this paper, so nothing more can be saved on it.", "withdrawn"];
  }
  if (!saver.isWriting && unsaved) {
    const over = saver.clock.told.state === "submitted" ? "has been submitted" : "is closed";
    return [`The paper ${over}. Your last changes to ${unsaved} did not arrive in time. ${lateAdvice(saver.clock.told)}`, "closed"];
  }
  const [inConflict, tooLong] = [list((x) => x.isInConflict), list((x) => x.outcome === "too-long")];
  if (inConflict) return [`Your answer to ${inConflict} was also changed in another window. Choose, under its box, which to keep.`];
  return [tooLong && `Your answer to ${tooLong} is too long, so it is not saved. Shorten it.`];
}

// `situation` has whether time is up by the page's own clock, and what a reload would do.
export function showTrouble(notice, saver, labels, situation) {
  const [words, link] = describe(saver, labels, situation);
  notice.hidden = !words;
  if (notice.firstChild.textContent !== words) notice.firstChild.textContent = words;
  for (const each of notice.querySelectorAll("a")) each.hidden = each.dataset.when !== link;
}
