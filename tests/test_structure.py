import ast
import re

import mechsynth_core

# A module may import from its own package and from lower layers.
LAYERS = [
    {"errors", "kernel_cache", "files", "progress", "table"},
    {"compiled"},
    {"kinematics", "evolution"},
    {"synthesis"},
    {"paper"},
    {"studies"},
    {"views"},
    {"formats", "suite"},
    {"cli"},
    {"__init__", "__main__"},
]


def test_imports_point_one_way(root):
    layer = {name: rank for rank, names in enumerate(LAYERS) for name in names}
    for path in root.glob("mechsynth_core/**/*.py"):
        own = path.relative_to(root).parts[1].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("mechsynth_core"):
                other = node.module.split(".")[1]
                assert other == own or layer[other] < layer[own], f"{path} imports {node.module}"


def test_every_public_name_exists_and_is_documented(root):
    documented = set(re.findall(r"`(\w+)", (root / "docs/python.md").read_text()))
    for name in mechsynth_core.__all__:
        assert getattr(mechsynth_core, name).__doc__ and name in documented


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
