/// <reference lib="dom" />
// The mouse, the fingers and the keys that move the view of the scope.
import { canvas, channelAt, TRACES_SHARE } from "./scope_lanes.ts";
import type { View } from "./scope_view.ts";

/** A pointer that has moved fewer pixels than this is still a click or a tap. */
const DRAG_FROM = 5;
const WHEEL_PIXELS_PER_DOUBLING = 200;
const PIXELS_PER_LINE = 40;

const tracesWidth = (): number => canvas.clientWidth * TRACES_SHARE;
const shareOf = (x: number): number => (x - canvas.getBoundingClientRect().left) / tracesWidth();

export function listenToPointers(view: View): void {
  /** Where each finger, or the mouse, was when it last moved the view. */
  const pointers = new Map<number, DOMPoint>();
  let isTap = false;

  canvas.onpointerdown = ({ pointerId, button, clientX, clientY }) => {
    if (button !== 0) return;
    canvas.setPointerCapture(pointerId);
    pointers.set(pointerId, new DOMPoint(clientX, clientY));
    isTap = pointers.size === 1;
  };

  canvas.onpointermove = ({ pointerId, clientX, clientY }) => {
    const before = pointers.get(pointerId);
    if (before === undefined || (isTap && Math.abs(clientX - before.x) < DRAG_FROM)) return;
    const other = [...pointers.values()].find((point) => point !== before);
    isTap = false;
    pointers.set(pointerId, new DOMPoint(clientX, clientY));
    if (other === undefined) return view.scrollBy((before.x - clientX) / tracesWidth());
    const distanceFrom = (x: number, y: number): number => Math.max(1, Math.hypot(x - other.x, y - other.y));
    view.zoomBy(distanceFrom(clientX, clientY) / distanceFrom(before.x, before.y), shareOf(other.x));
  };

  canvas.onpointerup = ({ pointerId, offsetY }) => {
    if (pointers.delete(pointerId) && isTap) view.choose(channelAt(offsetY) ?? view.channel);
  };

  // The browser takes over a finger that moves up or down, to scroll the page.
  canvas.onpointercancel = ({ pointerId }) => void pointers.delete(pointerId);

  canvas.addEventListener("wheel", (event) => {
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE;
    event.preventDefault();
    if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) view.scrollBy(event.deltaX * pixels / tracesWidth());
    else view.zoomBy(2 ** (-event.deltaY * pixels / WHEEL_PIXELS_PER_DOUBLING), shareOf(event.clientX));
  }, { passive: false });
}

export function listenToKeys(view: View): void {
  const actions: Record<string, (() => void) | undefined> = {
    "ArrowLeft": () => view.scrollBy(-0.1),
    "ArrowRight": () => view.scrollBy(0.1),
    "ArrowUp": () => view.choose(view.channel - 1),
    "ArrowDown": () => view.choose(view.channel + 1),
    "+": () => view.zoomBy(2),
    // On many keyboards this is the key of + without Shift.
    "=": () => view.zoomBy(2),
    "-": () => view.zoomBy(1 / 2),
    " ": () => view.isPaused = !view.isPaused,
    "Home": () => view.showAll(),
  };
  canvas.onkeydown = (event) => {
    const action = actions[event.key];
    // With these keys held, it is one of the browser's own shortcuts.
    if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}
