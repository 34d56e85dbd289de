// Keeps the whole motion in view, without ever moving the view under the user's hand.
import { button } from "../panels/html.js";

const MARGIN = 56; // pixels, which leave room for the machine's measures
const BLANK = 300; // the shorter side of a blank canvas, in mm
const PLACING = ["Add", "Pose"]; // with these tools, the user is aiming at the picture

export function framing(desk, frame) {
  const { stage } = desk;
  const outOfView = Object.assign(button("Show the whole machine", fit), { className: "out" });
  const isInView = () => !stage.picture.extent || stage.view.holds(stage.picture.extent);
  let fitted = stage.view.key;
  let isOwed = false;

  function fit() {
    const { view, picture } = stage;
    if (picture.room) view.fit(withBoxes(picture), MARGIN);
    else if (picture.extent) view.fit(picture.extent, 0.3 * Math.min(...view.size)); // a linkage will come
    else Object.assign(view, { center: [0, 0], scale: (picture.millimetres * Math.min(...view.size)) / BLANK });
    fitted = view.key;
    isOwed = false;
    stage.draw();
  }

  stage.onDraw = () => {
    if (outOfView.hidden !== isInView()) outOfView.hidden = isInView();
  };
  const sizes = new ResizeObserver(([{ contentRect }]) => {
    if (!contentRect.width) return;
    stage.view.size = [contentRect.width, contentRect.height];
    if (fitted === stage.view.key) fit();
    else stage.draw();
  });
  sizes.observe(frame);

  return {
    element: outOfView,
    fit,
    show(picture, outcome) {
      const [wasInView, wasDragged] = [!stage.picture || isInView(), stage.held];
      if (!desk.link.doing && !stage.held?.down) stage.held = null;
      stage.show(picture);
      const isAiming = PLACING.includes(desk.tool) && isInView() && !outcome.is_new;
      isOwed ||= outcome.fit ? !isAiming : wasInView && !wasDragged && !isInView();
      if (isOwed && !desk.gestures.busy) fit();
    },
    stop: () => sizes.disconnect(),
  };
}

// A box is in view too, as far as it lies near the machine.
function withBoxes({ extent: [low, high], boxes }) {
  const ends = (k) => {
    const spare = (high[k] - low[k]) / 2;
    const sides = boxes.flatMap(({ sides }) => sides[k]).filter((end) => end !== null);
    return [low[k], high[k], ...sides.filter((end) => low[k] - spare < end && end < high[k] + spare)];
  };
  return [Math.min, Math.max].map((extreme) => [0, 1].map((k) => extreme(...ends(k))));
}
