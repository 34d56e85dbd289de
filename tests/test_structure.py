import ast
import re
import subprocess
import sys

import mechsynth
import mechsynth_core

# A module may import from its own part and from earlier layers.
LAYERS = [
    {"mechsynth.old_names", "mechsynth_core.errors", "mechsynth_core.kernel_cache"},
    {"mechsynth_core.compiled"},
    {"mechsynth_core.kinematics", "mechsynth_core.evolution"},
    {"mechsynth_core.tasks"},
    {"mechsynth.text"},
    {f"mechsynth.{name}" for name in ("files", "notices", "progress", "table", "units")},
    {"mechsynth.jupyter", "mechsynth.running"},
    {"mechsynth.model", "mechsynth.proof"},
    {"mechsynth.stacking"},
    {"mechsynth.analysis"},
    {"mechsynth.formats"},
    {"mechsynth.views"},
    {"mechsynth.building"},
    {"mechsynth.search"},
    {"mechsynth.paper"},
    {"mechsynth.designer"},
    {"mechsynth.cli"},
    {"mechsynth.__init__", "mechsynth.__main__"},
    {"mechsynth_core.__init__", "mechsynth_core.__main__"},  # they forward the released names
]
# A Solution prints itself as a table, and imports what measures it only then.
EXCEPTIONS = {("solution.py", "mechsynth.analysis")}


def imported(source):
    """Each module or name that the source imports, in full."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield from (f"{node.module}.{each.name}" for each in node.names)


def test_imports_point_one_way(root):
    layer = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
    for path in root.glob("mechsynth*/**/*.py"):
        own = ".".join(path.relative_to(root).with_suffix("").parts[:2])
        for name in imported(path.read_text()):
            if name.startswith("mechsynth"):
                part = ".".join(name.split(".")[:2])
                rank = layer.get(part, layer[f"{name.partition('.')[0]}.__init__"])
                allowed = part == own or rank < layer[own] or (path.name, part) in EXCEPTIONS
                assert allowed, f"{path} imports {name}"


def test_the_core_stands_on_numpy_and_numba(root):
    sources = [path.read_text() for path in root.glob("mechsynth_core/**/*.py")]
    packages = {name.partition(".")[0] for source in sources for name in imported(source)}
    allowed = {"mechsynth", "mechsynth_core", "numba", "numpy", "platformdirs", "tqdm"}
    assert packages - sys.stdlib_module_names == allowed


def test_every_public_name_exists_and_is_documented(root):
    documented = set(re.findall(r"`(\w+)", (root / "docs/python.md").read_text()))
    for name in mechsynth.__all__:
        assert getattr(mechsynth, name).__doc__ and name in documented


def test_public_names_have_their_types(root, write):
    lines = [
        f"from {package.__name__} import {name} as name_{id(package)}_{name}\n"
        f"reveal_type(name_{id(package)}_{name})\n"
        for package in (mechsynth, mechsynth_core)
        for name in package.__all__
    ]
    mistakes = "import mechsynth, mechsynth_core\nmechsynth.nothing\nmechsynth_core.synthesize(1)\n"
    words = [sys.executable, "-m", "mypy", write("".join(lines) + mistakes, "program.py")]
    report = subprocess.run(words, cwd=root, capture_output=True, text=True).stdout
    revealed = re.findall('Revealed type is "(.*)"', report)
    assert len(revealed) == len(lines) and not {"Any", "object", "builtins.object"} & set(revealed)
    assert re.findall(r"error: .*\[(.*)\]", report) == ["attr-defined", "arg-type"]


def test_the_docs_python_examples_run(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(root / "examples")
    blocks = 0
    for page in [root / "README.md", *root.glob("docs/*.md")]:
        names = {}
        for block in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
            exec(block, names)
            blocks += 1
    assert blocks >= 3
