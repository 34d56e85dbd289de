"""A step as the data that the browser shows.

The `picture` is sent for every move of a drag, with its `bodies` and the `verdict`. The `panel` is
sent once a change is complete. It has the `controls`, the `choices` of other designs and the
`numbers`. `preview` shows a kit. `wording` puts the solver's messages into the page's own words.
"""
