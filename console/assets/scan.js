// A scanner types several codes a second, and would go on typing while the page reloads. So the page stays, and each
// scan is kept in the browser until the service has answered it. Sending a scan twice does no harm.

const PREFIX = `scan ${location.pathname} `;
const RETRY_MS = 2000;
const TIMEOUT_MS = 60_000;
const BATCH = 500;
/** The statuses with which the service turns scans down for good. */
const REFUSALS = [404, 409, 422];

const form = document.querySelector("#scanner");
const field = document.querySelector("#scanner [name=scan]");
const token = document.querySelector("[name=token]");
let isSending = false;
let count = 0;

/** The keys of the scans that have had no answer, oldest first. */
function waiting() {
  return Object.keys(localStorage).filter((key) => key.startsWith(PREFIX)).sort();
}

/** @param {HTMLInputElement} input */
function take(input) {
  count += 1;
  if (input.value.trim()) localStorage.setItem(`${PREFIX}${Date.now()} ${String(count).padStart(9, "0")}`, input.value);
  input.value = "";
  sendAll();
}

async function sendAll() {
  if (isSending) return;
  isSending = true;
  for (let keys = waiting(); keys.length > 0; keys = waiting()) {
    const batch = keys.slice(0, BATCH);
    const scans = batch.map((key) => localStorage.getItem(key)).join("\n");
    const isAnswered = await send(scans).catch(() => false);
    if (isAnswered) {
      for (const key of batch) localStorage.removeItem(key);
    }
    document.querySelector("#unsaved")?.toggleAttribute("hidden", isAnswered);
    document.querySelector("#unsaved b")?.replaceChildren(String(waiting().length));
    if (!isAnswered) await new Promise((resume) => setTimeout(resume, RETRY_MS));
  }
  isSending = false;
}

/** Says whether the service has answered them. @param {string} scans One on each line. */
async function send(scans) {
  // The address has the list's filters, which the answer should keep.
  const body = new URLSearchParams(location.search);
  body.set("token", token?.getAttribute("value") ?? "");
  body.set("scan", scans);
  const reply = await fetch(location.pathname, { method: "POST", body, signal: AbortSignal.timeout(TIMEOUT_MS) });
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const remarks = document.querySelector("#remarks");
  if (REFUSALS.includes(reply.status)) {
    remarks?.prepend(refusal(page.querySelector("[role=alert]")?.textContent ?? "", scans));
    return true;
  }
  if (!reply.ok || !page.querySelector("#scanned .alert")) return false;
  // Remarks pile up, so that the next good scan does not hide a bad one.
  remarks?.prepend(...page.querySelectorAll("#remarks .finding"));
  for (const part of ["h1", "#scanned", "#codes"]) {
    document.querySelector(part)?.replaceChildren(...(page.querySelector(part)?.childNodes ?? []));
  }
  return true;
}

/** @param {string} reason @param {string} scans */
function refusal(reason, scans) {
  const remark = document.createElement("div");
  const quoted = document.createElement("small");
  remark.className = "finding error";
  quoted.textContent = scans;
  remark.append(reason, quoted);
  return remark;
}

if (form && field instanceof HTMLInputElement) {
  form.addEventListener("submit", (event) => {
    take(field);
    event.preventDefault();
  });
  document.addEventListener("keydown", (event) => {
    const isInField = document.activeElement?.matches("input:not([type=file]), select, textarea");
    const isCharacter = event.key.length === 1 && event.key !== " " && !event.ctrlKey && !event.metaKey && !event.altKey;
    if (isCharacter && !isInField) field.focus({ preventScroll: true });
    // Some scanners end a code with Tab.
    if (event.key === "Tab" && event.target === field && field.value) {
      event.preventDefault();
      take(field);
    }
  });
}
sendAll();
