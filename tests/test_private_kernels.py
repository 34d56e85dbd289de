"""A kernel that we start cannot be overheard, even where the system has no private sockets."""

import subprocess

import pytest
import zmq
from jupyter_client.manager import KernelManager

from mechsynth import jupyter
from mechsynth.notices import collected


def overheard(**channels):
    """What a listener without the connection file gets from our own kernel's output port."""
    manager = KernelManager(**channels)
    manager.start_kernel(stderr=subprocess.DEVNULL)
    client = manager.client()
    try:
        with zmq.Context() as context, context.socket(zmq.SUB) as listener:
            listener.linger = 0
            listener.subscribe(b"")
            client.start_channels()
            client.wait_for_ready(120)
            listener.connect(f"tcp://127.0.0.1:{manager.iopub_port}")
            listener.poll(1000)
            said = []
            client.execute_interactive("print('sec' + 'ret')", output_hook=said.append)
            assert "secret" in str(said)
            heard = b""
            while listener.poll(500):
                heard += b"".join(listener.recv_multipart())
            return heard
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.mark.slow
def test_without_private_sockets_the_output_is_encrypted(monkeypatch):
    monkeypatch.setattr(jupyter, "_LONGEST_FOLDER", 0)
    with jupyter.this_python_as_kernel() as folder:
        assert b"secret" in overheard()
        assert overheard(**jupyter.private_channels(folder)) == b""


def test_a_system_with_neither_is_told_so(monkeypatch):
    with collected() as said, jupyter.this_python_as_kernel():
        assert not said
    monkeypatch.setattr(zmq, "has", lambda feature: False)
    with collected() as said, jupyter.this_python_as_kernel():
        assert "other users of this computer could read" in said[0]
