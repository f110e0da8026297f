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
for (const box of document.querySelectorAll(".data, .working, .figures, math[display=block]")) {
  if (box.scrollWidth > box.clientWidth + 1) box.tabIndex = 0;
}
