import type { VirtualDevice } from "./ports.js";

type Client = Parameters<VirtualDevice["connect"]>[0];

/** A device's link, which a test can break. */
export class Cable implements VirtualDevice {
  /** `silent` loses every byte; `unplugged` also closes the link and refuses a new one. */
  #state: "sound" | "silent" | "unplugged" = "sound";
  readonly #clients = new Set<Client>();

  constructor(private readonly device: VirtualDevice) {}

  get unplugged(): boolean {
    return this.#state === "unplugged";
  }

  unplug(): void {
    this.#state = "unplugged";
    for (const client of this.#clients) client.close();
    this.#clients.clear();
  }

  silence(): void {
    this.#state = "silent";
  }

  mend(): void {
    this.#state = "sound";
  }

  connect(client: Client): ReturnType<VirtualDevice["connect"]> {
    const carries = () => this.#state === "sound" && this.#clients.has(client);
    this.#clients.add(client);
    const far = this.device.connect({ send: (bytes) => carries() && client.send(bytes), close: () => client.close() });
    return {
      receive: (bytes) => carries() && far.receive(bytes),
      close: () => {
        this.#clients.delete(client);
        far.close();
      },
    };
  }
}
