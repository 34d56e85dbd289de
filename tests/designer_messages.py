"""Sending a Designer the messages that the browser would send."""

import json


def tell(designer, event, *buffers, live=False, **given):
    """Returns the error that is shown, if any."""
    designer._receive(None, {"event": event, "given": given, "live": live, "id": ""}, buffers)
    front = designer._front
    json.dumps([front.outcome, front.panel, front.picture], allow_nan=False, default=len)
    return front.outcome.get("error")


def choose(designer, **options):
    for name, value in options.items():
        assert tell(designer, "set_option", name=name, value=value) is None


def answer(designer, event, **given):
    """The message and the buffers that come back, or else the error."""
    sent = []
    designer._front.send = lambda message, buffers: sent.append((message, buffers))
    error = tell(designer, event, to="", **given)
    return sent[0] if sent else error


def download(designer, what):
    """The file's name and content, or the error."""
    found = answer(designer, "download", what=what)
    return found if isinstance(found, str) else (found[0]["name"], found[1][0])


def read(designer, path, **fields):
    """The "columns" of the file, and the "error"."""
    tell(designer, "part", path.read_bytes(), start=0)
    return answer(designer, "open", name=path.name, size=path.stat().st_size, fields=fields)[0]


def upload(designer, path, **fields):
    """Returns the error that is shown, if any."""
    read(designer, path, **fields)
    return designer._front.outcome.get("error")


def shown(designer):
    """The picture and the panel, once the search has ended."""
    designer.wait()
    return designer._front.picture | designer._front.panel
