"""Run notebooks' scripts as a kernel would, on a short budget, and then their exercises.

Usage: python run_cells.py SCRIPT...
"""

import re
import sys

import jupytext
from IPython.core.interactiveshell import InteractiveShell

shell = InteractiveShell.instance()
shell.display_formatter.active_types = shell.display_formatter.format_types
shell.showtraceback = lambda *args, **options: sys.excepthook(*sys.exc_info())
for script in sys.argv[1:]:
    shell.reset()
    cells = jupytext.read(script).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    exercises = re.findall(r"```python\n(.*?)```", prose, re.DOTALL)
    for source in [*(cell.source for cell in cells if cell.cell_type == "code"), *exercises]:
        shell.run_cell(source).raise_error()
        shell.push({"budget": 0.002})
    print(f"ran {script} and {len(exercises)} exercises")
