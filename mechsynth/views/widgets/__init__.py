"""Interactive views. Python computes every pose, and the browser only draws them.

`player` plays a scene on `canvas.js`. `linkage` (with `editing`), `steering` and `population` build
on it, with the sliders of `controls`. The designer shares `front`, `link.js` and `dom.js`.
"""
