// A live day, as the server tells it over the websocket.
/** @import {Source} from "./types.js" */
import { Player } from "./player.js";

const LONGEST_RETRY = 5000; // ms

/** @implements {Source} */
export class Connection {
  live = true;
  paused = false;
  speed = 1;
  /** @type {Player|undefined} */ player;
  /** @type {WebSocket} */ #socket;
  /** @type {Player|undefined} Filled from a scene, and shown from the first frame after it. */ #incoming;
  #retry = 250;
  #glide = { from: 0, to: 0, began: 0, takes: 1 };

  /** @param {{onError: (text: string) => void, onEnd: (player: Player, summary: any) => void}} listener */
  constructor(listener) {
    this.listener = listener;
    this.#connect();
  }

  get status() {
    if (!this.player) return "Connecting";
    if (this.#socket.readyState !== WebSocket.OPEN) return "Reconnecting";
    if (!this.player.day.plans.length) return "Planning";
    return this.paused ? "Paused" : "Live";
  }

  /** The page runs one frame behind the server, and glides from each frame's time to the next.
   * @param {number} now */
  tick(now) {
    const { from, to, began, takes } = this.#glide;
    const share = Math.max(0, now - began) / takes;
    this.player?.seek(share >= 1 ? to : from + (to - from) * share);
  }

  /** @param {{type: string}} message */
  send(message) {
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify(message));
    else this.listener.onError("Not sent: there is no connection to fleetday.");
  }

  #connect() {
    const address = new URL(`ws${location.search}`, location.href);
    address.protocol = location.protocol.replace("http", "ws");
    this.#socket = new WebSocket(address);
    this.#socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    this.#socket.onclose = () => {
      if (this.live) setTimeout(() => this.#connect(), this.#retry);
      this.#retry = Math.min(2 * this.#retry, LONGEST_RETRY);
    };
  }

  /** @param {Record<string, any>} message */
  #receive(message) {
    const { type } = message;
    if (type === "scene") this.#incoming = new Player(message.header);
    if (type === "scene" || type === "history") {
      for (const line of message.streets) this.#incoming.streets.push(line);
      for (const event of message.events) this.#incoming.append(event);
    }
    if (type === "event") this.#incoming.append(message.event);
    if (type === "frame") this.#frame(message);
    if (type === "error") this.listener.onError(message.message);
    if (type === "end") {
      this.live = false;
      this.listener.onEnd(this.#incoming, message.summary ?? undefined);
    }
  }

  /** @param {Record<string, any>} frame */
  #frame({ time, paused, speed }) {
    Object.assign(this, { paused, speed });
    const [now, to] = [performance.now(), Math.max(time, this.#incoming.last)];
    const joined = this.player !== this.#incoming;
    if (joined) [this.player, this.#retry] = [this.#incoming, 250];
    if (!joined && to === this.#glide.to) return;
    // A little longer than the gap between frames, so that a late one leaves no halt.
    const takes = Math.min(250, Math.max(80, 1.5 * (now - this.#glide.began)));
    this.#glide = { from: joined ? to : this.player.time, to, began: now, takes };
  }
}
