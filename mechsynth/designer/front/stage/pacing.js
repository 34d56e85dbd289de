// During a drag on a busy computer, Python's pictures come in bursts. Of those that arrive within one
// screen frame only the last would be seen, and the next frames would stand still. So they queue.
const MOST_WAITING = 3;

export function pacing(show) {
  let [waiting, request] = [[], 0];

  function tick() {
    if (waiting.length) show(...waiting.shift());
    request = waiting.length && requestAnimationFrame(tick);
  }
  return {
    offer(state) {
      waiting = [...waiting, state].slice(-MOST_WAITING);
      request ||= requestAnimationFrame(tick);
    },
    drop: () => (waiting = []),
  };
}
