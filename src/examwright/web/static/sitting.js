// Until an exam has a time zone, the instructor's own is a better guess than the server's.

import { one } from "./dom.js";

const zone = one("[data-own-zone]");
const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (zone && [...zone.list.options].some((each) => each.value === ownZone)) zone.value = ownZone;
