// During a drag, Python's pictures come unevenly. Of two that arrive within one screen frame, the
// first would never be seen, and the next frame would stand still. So the second waits a frame.
export function pacing(show) {
  let [waiting, clock] = [];

  function tick() {
    clock = 0;
    if (waiting) offer(waiting);
  }
  function offer(state) {
    waiting = clock ? state : null;
    if (waiting) return;
    show(...state);
    clock = requestAnimationFrame(() => setTimeout(tick));
  }
  return {
    offer,
    drop: () => (waiting = null),
  };
}
