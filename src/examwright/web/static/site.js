// What every page shares. Each page also works without it.

document.documentElement.classList.add("scripted");

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) print();
});

// A wide formula or table scrolls, which a keyboard can do only if it can reach it.
const scrollers = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.scrollWidth > target.clientWidth + 1) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});
for (const box of document.querySelectorAll(".stem, .ask, .solution, .data, .working, math[display=block]")) {
  scrollers.observe(box);
}
