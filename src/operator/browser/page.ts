// The server writes all the HTML and holds all the state. This sends it commands, and shows what comes back.
import type { Command } from "../protocol.js";
import { follow, post } from "./link.js";
import { holdFocus, readScans } from "./scan-box.js";

const { body } = document;
const field = (id: string) => document.querySelector<HTMLInputElement>(`input#${id}`);
const [scanBox, lotBox] = [field("scan"), field("lot")];
const undelivered = document.getElementById("undelivered");

let queue = Promise.resolve();
let unanswered = 0;
let revision = { shown: 0, awaited: 0 };

/** From a scan until the page shows what came of it, its site's old verdict must not pass for the new unit's. */
function coverNextSite(): void {
  unanswered++;
  document.querySelector(".next")?.parentElement?.classList.add("covered");
}

function uncoverIfSettled(): void {
  if (unanswered > 0 || revision.shown < revision.awaited || !undelivered?.hidden) return;
  for (const site of document.querySelectorAll(".covered")) site.classList.remove("covered");
}

async function deliver(command: Command): Promise<void> {
  const reply = await post(command);
  if (undelivered) undelivered.hidden = reply !== undefined;
  if (command.do !== "scan") return;
  unanswered--;
  revision.awaited = reply?.revision ?? 0;
  uncoverIfSettled();
  if (reply && unanswered === 0 && location.pathname !== "/") location.assign("/");
}

/** In order, however fast the scanner. Only a stop goes ahead of the others. */
function send(command: Command): void {
  if (command.do === "stop") void deliver(command);
  else queue = queue.then(() => deliver(command));
}

function show(id: string, html: string): void {
  const region = document.getElementById(id);
  if (!region) return;
  const hadFocus = region.contains(document.activeElement);
  region.innerHTML = html;
  if (hadFocus) scanBox?.focus({ preventScroll: true });
}

follow(`/events?lang=${body.dataset.language}`, {
  update({ revision: shown, layout, lot, regions }) {
    for (const [id, html] of Object.entries(regions)) show(id, html);
    if (lotBox && lotBox.defaultValue !== lot) lotBox.defaultValue = lot;
    // A server that came back with other sites or another board needs another page.
    if (layout !== body.dataset.layout) location.reload();
    body.dataset.link = "live";
    revision.shown = shown;
    uncoverIfSettled();
  },
  lost() {
    body.dataset.link = "lost";
    for (const region of document.querySelectorAll("[data-live]")) show(region.id, "");
    revision = { shown: 0, awaited: 0 };
  },
});

document.addEventListener("click", ({ target }) => {
  const command = target instanceof Element && target.closest<HTMLElement>("[data-command]")?.dataset.command;
  if (command) send(JSON.parse(command));
});

if (scanBox) {
  holdFocus(scanBox);
  readScans(scanBox, (serial) => {
    coverNextSite();
    send({ do: "scan", serial });
  });
}

// However the field is left, it goes back to showing the lot that is really in use.
lotBox?.addEventListener("blur", () => {
  if (lotBox.value !== lotBox.defaultValue && document.hasFocus()) send({ do: "set-lot", name: lotBox.value });
  queue = queue.then(() => (document.activeElement === lotBox ? undefined : lotBox.form?.reset()));
});
lotBox?.addEventListener("focus", () => lotBox.select());
lotBox?.form?.addEventListener("submit", (event) => {
  event.preventDefault();
  scanBox?.focus();
});
