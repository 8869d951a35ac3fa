// A day that is over, played by the page's own clock.
/** @import {Source} from "./types.js" */
import { Player } from "./player.js";

/** @implements {Source} */
export class Recording {
  live = false;
  paused = true;
  #ticked = 0;

  /** It starts paused, at the day's end.
   * @param {Player} player @param {Record<string, any>} [summary] @param {number} [speed] */
  constructor(player, summary, speed) {
    this.player = player;
    this.summary = summary;
    this.speed = speed ?? ((player.header.end - player.header.start) / 120 || 1);
    player.seek(player.last);
  }

  get status() {
    if (this.player.time < this.player.last) return this.paused ? "Paused" : "Replay";
    return this.player.log.at(-1)?.finished ? "Finished" : "Unfinished";
  }

  /** @param {number} now */
  tick(now) {
    // A tab that was hidden goes on where it was.
    const seconds = Math.min(now - this.#ticked, 1000) / 1000;
    this.#ticked = now;
    if (!this.paused) this.#seek(this.player.time + seconds * this.speed);
  }

  /** @param {{type: string} & Record<string, any>} message */
  send({ type, value }) {
    if (type === "resume" && this.player.time >= this.player.last) this.#seek(this.player.header.start);
    if (type === "pause" || type === "resume") this.paused = type === "pause";
    if (type === "speed") this.speed = value;
    if (type === "seek") this.#seek(value);
  }

  /** @param {number} time */
  #seek(time) {
    const { header, last } = this.player;
    this.player.seek(Math.min(Math.max(time, header.start), last));
    if (time >= last) this.paused = true;
  }
}

/** @param {string} packed A log as JSON, deflated, in base 64. */
export async function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const [header, ...events] = await new Response(stream).json();
  const player = new Player(header);
  for (const event of events) player.append(event);
  return player;
}
