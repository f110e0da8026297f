// The form of an exam's times.

import { on, one } from "./dom.js";

// Until the course has a time zone, the instructor's own is a better guess than the server's.
const zone = one("[data-own-zone]");
const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zone && ownZone && zone.value === zone.defaultValue) {
  // Some browsers still give this zone its old name.
  const name = ownZone.replace("Calcutta", "Kolkata");
  if (name.includes("/") && !name.endsWith("Unknown")) zone.value = name;
}

// A closing time and a number of minutes are two ways to say one thing.
on("input", "[data-instead-of]", (field) => {
  if (field.value) field.form.elements[field.dataset.insteadOf].value = "";
});
