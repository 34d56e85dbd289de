// Turns the crank, in the browser alone.
import { button, make } from "./html.js";

export function playback(stage) {
  let [position, playing, seen, clock] = [0, !matchMedia("(prefers-reduced-motion)").matches, true, 0];
  const toggle = () => run((playing = !playing));
  const play = button("", toggle, "Space");
  const scrub = make("input", { type: "range", min: 0, value: 0, ariaLabel: "crank" });
  scrub.oninput = () => {
    run((playing = false));
    stage.showFrame((position = scrub.valueAsNumber));
  };

  function run() {
    cancelAnimationFrame(clock);
    play.textContent = playing ? "Pause" : "Play";
    let before;
    function tick(now) {
      const { rate, captions } = stage.picture;
      position = (position + (Math.min(now - (before ?? now), 100) / 1000) * rate) % captions.length;
      before = now;
      if (Math.floor(position) !== stage.frame) {
        stage.showFrame(Math.floor(position));
        if (!stage.held) scrub.value = stage.frame;
      }
      clock = requestAnimationFrame(tick);
    }
    if (playing && seen) clock = requestAnimationFrame(tick);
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
      cancelAnimationFrame(clock);
    },
  };
}
