"""The Designer: a task and its design, edited in a picture. Read `state/` first, then `widget`.

`widget` takes each message from the browser, and answers with a `picture` and a `panel`. `opening`,
`examples` and `saving` bring tasks in and take files out. `app` serves the widget as a page, with
`template/`. `front/` is the browser's side: `main.js` joins the `stage/` and its `panels/`.
"""
