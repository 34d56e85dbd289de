// Turns the crank, in the browser alone.
import { everyFrame } from "../../../views/widgets/dom.js";
import { button, make } from "../panels/html.js";

export function playback(stage) {
  let position = 0;
  let playing = !matchMedia("(prefers-reduced-motion)").matches;
  let seen = true;
  let stopClock;
  const toggle = () => run((playing = !playing));
  const play = Object.assign(button("", toggle, "Space"), { className: "play" });
  const scrub = make("input", { type: "range", min: 0, value: 0, ariaLabel: "crank" });
  scrub.oninput = () => {
    run((playing = false));
    stage.showFrame((position = scrub.valueAsNumber));
  };

  function advance(seconds) {
    const { rate, captions } = stage.picture;
    if (stage.held || !captions) return; // during a drag, the linkage stands still
    position = (position + seconds * rate) % captions.length;
    if (Math.floor(position) === stage.frame) return;
    stage.showFrame(Math.floor(position));
    scrub.value = stage.frame;
  }
  function run() {
    stopClock?.();
    play.textContent = playing ? "Pause" : "Play";
    if (playing && seen) stopClock = everyFrame(advance);
  }

  const watcher = new IntersectionObserver((entries) => run((seen = entries.at(-1).isIntersecting)));
  watcher.observe(stage.svg);
  run();
  return {
    controls: [play, scrub],
    toggle,
    show({ captions }) {
      scrub.max = captions.length - 1;
      play.disabled = scrub.disabled = captions.length < 2;
    },
    stop() {
      watcher.disconnect();
      stopClock?.();
    },
  };
}
