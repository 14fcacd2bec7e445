import type { Command, Reply, Update } from "../protocol.js";

/** The server speaks at least once a second. */
const SILENCE_MILLISECONDS = 3000;
const RETRY_MILLISECONDS = 1000;
const REPLY_MILLISECONDS = 60_000;

/** Follows the line for as long as the page is open. After `lost`, the next update holds every region. */
export function follow(url: string, listener: { update(update: Update): void; lost(): void }): void {
  let source: EventSource | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function after(milliseconds: number, action: () => void): void {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  }

  function lose(): void {
    source?.close();
    listener.lost();
    after(RETRY_MILLISECONDS, connect);
  }

  function connect(): void {
    source?.close();
    clearTimeout(timer);
    // A hidden tab's timers cannot be trusted, and a browser has only six connections for all its tabs.
    if (document.hidden) return;
    source = new EventSource(url);
    source.onerror = lose;
    source.onmessage = ({ data }) => {
      after(SILENCE_MILLISECONDS, lose);
      listener.update(JSON.parse(data));
    };
    after(SILENCE_MILLISECONDS, lose);
  }

  document.addEventListener("visibilitychange", () => (document.hidden ? lose() : connect()));
  connect();
}

/** Undefined if the command did not arrive, or was not understood. It is never sent twice. */
export async function post(command: Command): Promise<Reply | undefined> {
  try {
    const response = await fetch("/commands", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(command),
      signal: AbortSignal.timeout(REPLY_MILLISECONDS),
    });
    return response.ok ? await response.json() : undefined;
  } catch {
    return undefined;
  }
}
