// Mouse, touch and keys on the map, turned into calls of a MapView.

const CLICK_SLACK = 4; // pixels
const SCROLL_PAUSE = 400; // milliseconds
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOM_KEYS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };

export function listenToGestures(surface, map, signal) {
  const pointOf = (event) => {
    const { left, top } = surface.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  listenToPointers(surface, map, pointOf);
  listenToWheel(surface, map, pointOf, signal);
  surface.ondblclick = (event) => map.move((camera) => camera.zoom(2, ...pointOf(event)));
  surface.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) map.move((camera) => camera.pan(...ARROWS[event.key].map((sign) => 60 * sign)));
    else if (event.key in ZOOM_KEYS) map.move((camera) => camera.zoom(ZOOM_KEYS[event.key]));
    else if (event.key === "0" || event.key === "Home") map.home();
    else return;
    event.preventDefault();
  };
}

function listenToPointers(surface, map, pointOf) {
  const held = new Map();
  let path = [];
  let isLasso = false;
  let isClick = false;
  surface.onpointerdown = (event) => {
    if (event.button) return;
    surface.setPointerCapture(event.pointerId);
    surface.focus({ preventScroll: true });
    held.set(event.pointerId, pointOf(event));
    [path, isLasso, isClick] = [[pointOf(event)], event.shiftKey || map.isLassoOn, held.size === 1];
  };
  // A notebook would take a press with Shift as selecting its cells.
  surface.onmousedown = (event) => event.preventDefault();
  surface.onpointermove = (event) => {
    const [point, last] = [pointOf(event), held.get(event.pointerId)];
    if (!last) return map.hover(point);
    isClick &&= distance(point, path[0]) < CLICK_SLACK;
    if (isClick) return;
    held.set(event.pointerId, point);
    const other = [...held.values()].find((one) => one !== point);
    if (other) map.move((camera) => camera.zoom(distance(point, other) / (distance(last, other) || 1), ...other));
    else if (isLasso) map.drawLasso((path = [...path, point]));
    else map.move((camera) => camera.pan(point[0] - last[0], point[1] - last[1]));
  };
  surface.onpointerup = surface.onpointercancel = (event) => {
    if (!held.delete(event.pointerId)) return;
    map.drawLasso([]);
    if (event.type === "pointercancel") return;
    if (isClick) map.click(path[0]);
    else if (isLasso) map.lasso(path);
  };
  surface.onpointerleave = () => map.hover(null);
}

/** Someone who is scrolling down the notebook and passes over the map should keep scrolling. */
function listenToWheel(surface, map, pointOf, signal) {
  let scrolled = -Infinity;
  document.addEventListener("wheel", (event) => event.defaultPrevented || (scrolled = event.timeStamp), {
    passive: true,
    signal,
  });
  const zoom = (event) => {
    if (event.timeStamp - scrolled < SCROLL_PAUSE && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey && Math.abs(event.deltaY) < 50 ? 5 : 1);
    map.move((camera) => camera.zoom(Math.exp(-pixels / 400), ...pointOf(event)));
  };
  surface.addEventListener("wheel", zoom, { passive: false });
}

function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
