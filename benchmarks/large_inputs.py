"""Time and memory for the largest and most awkward inputs, each in a process of its own."""

import io
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import ezdxf
import numpy as np
import openpyxl

from mechsynth.table import Table

READ = """
import logging, sys, time
import mechsynth as m
logging.disable()
read = m.read_solution if sys.argv[1].endswith("json") else m.read_task
started = time.perf_counter()
try:
    outcome = "read" if read(sys.argv[1]) else ""
except m.InputError as error:
    outcome = "refused: " + str(error).split(": ")[1]
peak = int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) / 1e3
print(time.perf_counter() - started, peak, outcome)
"""


def oval(count):
    t = np.linspace(0, 6, count)
    return np.column_stack([50 + 40 * np.cos(t), 50 + 20 * np.sin(t)]).round(4).tolist()


def svg(body):
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">{body}</svg>'


def spline(count):
    drawing, stream = ezdxf.new(), io.StringIO()
    drawing.modelspace().add_spline(oval(count))
    drawing.write(stream)
    return stream.getvalue()


def workbook(rows, columns):
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    sheet.append(["x", "y", *["note"] * (columns - 2)])
    for point in oval(rows):
        sheet.append(point + [1] * (columns - 2))
    book.save(stream)
    return stream.getvalue()


def inputs():
    """A description, a suffix and the content. The first is the yardstick."""
    yield "CSV, 100,000 × 2", "csv", "\n".join(f"{x},{y}" for x, y in oval(100_000))
    yield "CSV, 2,001 × 1,000", "csv", ("1," * 999 + "2\n") * 2001
    yield "100,000 tuples", "txt", str(list(map(tuple, oval(100_000))))
    yield "JSON, 100,000 pairs", "txt", json.dumps(oval(100_000))
    for columns in (12, 21):
        yield f"xlsx, 100,000 × {columns}", "xlsx", workbook(100_000, columns)
    yield "SVG, 300 kB of style", "svg", svg(f'<style>{"a" * 300_000}</style><circle r="9"/>')
    corners = " L".join(f"{x} {y}" for x, y in oval(112_000))
    yield "SVG, 1.9 MB of lines", "svg", svg(f'<path d="M{corners}"/>')
    yield "SVG, 1.9 MB of cubics", "svg", svg(f'<path d="M0 0{"c1 2 3 4 5 6" * 158_000}"/>')
    yield "DXF, 30,000 fit points", "dxf", spline(30_000)
    yield "design file, 99 MB of []", "json", f"[{'[],' * 33_000_000}0]"


if __name__ == "__main__":
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, suffix, content in inputs():
            path = Path(folder, f"input.{suffix}")
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            said = subprocess.check_output([sys.executable, "-c", READ, path], text=True)
            seconds, peak, outcome = said.strip().split(" ", 2)
            first = rows[0][1] if rows else float(seconds)
            rows.append([name, float(seconds), float(seconds) / first, float(peak), outcome])
    print(Table(["input", "seconds", "ratio", "MB", "outcome"], rows, digits=3))
