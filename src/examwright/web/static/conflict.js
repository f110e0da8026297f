// Under a box whose answer was also changed elsewhere: both texts, and the choice between them.

import { textOf } from "./boxes.js";

// `stored` is the server's text, or null if there is nothing to choose. `choose` is given a text.
export function showConflict(box, stored, choose) {
  let panel = box.parentNode.querySelector(".conflict");
  if (stored === null) return panel?.remove();
  if (!panel) {
    panel = box.closest("form").querySelector("#conflict").content.firstElementChild.cloneNode(true);
    panel.querySelector("[value=both]").hidden = box.dataset.kind !== "written";
    box.parentNode.append(panel);
  }
  const texts = { stored, mine: textOf(box) };
  for (const [name, text] of Object.entries(texts)) {
    const shown = panel.querySelector(`[data-text=${name}]`);
    if (shown.textContent !== text) shown.textContent = text;
  }
  panel.onclick = ({ target }) => {
    if (!target.matches("button")) return;
    choose(texts[target.value] ?? `${texts.stored}\n\n${texts.mine}`);
    box.querySelector("input, select, textarea").focus();
  };
}
