// Mouse and touch on the map: drag, wheel, pinch and tap.
/** @import {Point} from "./types.js" */

const SLOP = 5; // A press that moves fewer pixels than this is a tap.

/**
 * @param {HTMLElement} surface
 * @param {import("./camera.js").Camera} camera
 * @param {{onTap: (pixel: Point, reach: number) => void, onHover: (pixel?: Point) => void}} listener
 */
export function listenForGestures(surface, camera, { onTap, onHover }) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  let dragging = false;
  /** @param {MouseEvent} event @returns {Point} */
  const pixelOf = (event) => {
    const { left, top } = surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
    dragging = pressed.size > 1;
  });
  surface.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!before) return onHover(now);
    dragging ||= apart(before, now) > SLOP;
    if (!dragging) return;
    pressed.set(event.pointerId, now);
    const other = [...pressed.values()].find((pixel) => pixel !== now);
    if (other) camera.zoomBy(apart(now, other) / Math.max(1, apart(before, other)), other);
    else camera.pan(now[0] - before[0], now[1] - before[1]);
  });
  surface.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && !dragging) onTap(pixelOf(event), event.pointerType === "touch" ? 18 : 10);
  });
  surface.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  surface.addEventListener("pointerleave", () => onHover());
  surface.addEventListener("wheel", (event) => {
    event.preventDefault();
    camera.zoomBy(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), pixelOf(event));
  }, { passive: false });
}

/** @param {Point} one @param {Point} other */
export const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
