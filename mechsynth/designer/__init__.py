"""The Designer: a task and its design, edited in a picture. Read `state/` first, then `widget`.

`widget` takes each message from the browser, and answers with what `showing/` makes of the state.
`files/` and `examples` bring work in and take it out. `app` serves the widget as a page, with
`template/`. `front/` is the browser's side: `main.js` joins its `stage/`, `panels/` and `files/`.
"""
