// From the day's coordinates to the map's pixels, and back. Maps are in Web Mercator, as tiles are.
/** @import {Point} from "./types.js" */

const RADIANS = Math.PI / 180;
const METRES_PER_DEGREE = 111195;
const MARGIN = 26;

export class Camera {
  geographic = false;
  width = 1;
  height = 1;
  /** @type {Point} In projected units. */ centre = [0, 0];
  /** Pixels for each projected unit. */ scale = 1;
  /** Until the user pans or zooms, the map keeps the whole day in sight. */ following = true;
  #fitted = 1;

  /** Changes whenever the picture would. */
  get state() {
    return `${this.centre} ${this.scale} ${this.width} ${this.height} ${devicePixelRatio}`;
  }

  /** How much nearer than the whole day it is. */
  get zoom() {
    return this.scale / this.#fitted;
  }

  /** @param {number} x @param {number} y @returns {Point} */
  toScreen(x, y) {
    return [
      this.width / 2 + (x - this.centre[0]) * this.scale,
      this.height / 2 - (this.#project(y) - this.centre[1]) * this.scale,
    ];
  }

  /** @param {number} left @param {number} top @returns {Point} */
  toDay(left, top) {
    const x = this.centre[0] + (left - this.width / 2) / this.scale;
    const y = this.centre[1] - (top - this.height / 2) / this.scale;
    return [x, this.geographic ? Math.atan(Math.sinh(y * RADIANS)) / RADIANS : y];
  }

  /** The distance that one pixel stands for, at the centre. */
  get pixel() {
    const latitude = this.toDay(0, this.height / 2)[1];
    return (this.geographic ? METRES_PER_DEGREE * Math.cos(latitude * RADIANS) : 1) / this.scale;
  }

  /** @param {Point} pixel */
  shows([left, top], beyond = 0) {
    return left >= -beyond && top >= -beyond && left <= this.width + beyond && top <= this.height + beyond;
  }

  /** @param {Point[]} places @param {number} covered The pixels at the top that controls lie over. */
  fit(places, covered) {
    let [west, south, east, north] = places.length ? [Infinity, Infinity, -Infinity, -Infinity] : [0, 0, 0, 0];
    for (const [x, y] of places) {
      [west, east, south, north] = [Math.min(west, x), Math.max(east, x), Math.min(south, y), Math.max(north, y)];
    }
    [south, north] = [this.#project(south), this.#project(north)];
    const least = east > west || north > south ? 0 : this.geographic ? 0.1 : 100;
    this.scale = this.#fitted = Math.min(
      Math.max(1, this.width - 2 * MARGIN) / Math.max(east - west, least),
      Math.max(1, this.height - 2 * MARGIN - covered) / Math.max(north - south, least),
    );
    this.centre = [(west + east) / 2, (south + north) / 2 + covered / 2 / this.scale];
    this.following = true;
  }

  /** Drags the map by so many pixels. @param {number} right @param {number} down */
  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] + down / this.scale];
    this.following = false;
  }

  /** @param {number} factor @param {Point} about The pixel that stays put. */
  zoomBy(factor, [left, top] = [this.width / 2, this.height / 2]) {
    const [right, down] = [left - this.width / 2, top - this.height / 2];
    this.pan(-right, -down);
    this.scale = this.#fitted * Math.min(Math.max(this.zoom * factor, 1 / 16), 4096);
    this.pan(right, down);
  }

  /** @param {number} y */
  #project(y) {
    return this.geographic ? Math.asinh(Math.tan(Math.min(89, Math.max(-89, y)) * RADIANS)) / RADIANS : y;
  }
}
