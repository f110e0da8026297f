// The text that a part's controls stand for. web/answer_boxes.py makes the same texts from a form.

const JOINT = ", ";

const controlsOf = (box) => [...box.querySelectorAll("input, select, textarea")];
const isTyped = (box) => ["numeric", "written"].includes(box.dataset.kind);

export function textOf(box) {
  const controls = controlsOf(box);
  if (isTyped(box)) return controls[0].value;
  const chosen = controls.filter((each) => each.checked ?? true);
  return chosen.map((each) => each.value).filter(Boolean).join(JOINT);
}

// Its text as the server made the page, whatever has been typed since.
export function servedText(box) {
  const copy = box.cloneNode(true);
  const form = document.createElement("form");
  form.append(copy);
  form.reset();
  return textOf(copy);
}

export function setText(box, text) {
  const pieces = text.split(JOINT);
  for (const control of controlsOf(box)) {
    if (isTyped(box)) control.value = text;
    else if (!control.options) control.checked = pieces.includes(control.value);
    else control.value = pieces.find((x) => [...control.options].some((o) => o.value === x)) ?? "";
  }
}

export function showReading(box, says, isRefused = false) {
  const line = box.querySelector(".reading");
  if (line.textContent !== says) line.textContent = says;
  line.classList.toggle("refused", isRefused);
  box.querySelector("[aria-invalid]")?.setAttribute("aria-invalid", isRefused);
}
