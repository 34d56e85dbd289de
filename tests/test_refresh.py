"""Which file of a notebook's pair wins is decided by content, whatever their times."""

import os
import shutil

import pytest
import refresh


@pytest.fixture(params=[".py", ".ipynb"])
def pair(request, root, tmp_path, monkeypatch):
    """A stored pair, and a function that edits some of it and updates, with one file the newer."""
    monkeypatch.setattr(refresh, "ROOT", tmp_path)
    (tmp_path / "notebooks").mkdir()
    script, notebook = (tmp_path / f"notebooks/03_notation{end}" for end in (".py", ".ipynb"))
    for path in (script, notebook):
        shutil.copy(root / "notebooks" / path.name, path)

    def update(edits):
        for path, title in edits.items():
            path.write_text(path.read_text().replace("# 3. Notation", f"# {title}"))
        os.utime(script.with_suffix(request.param), (4e9, 4e9))
        refresh.update_pairs()

    return script, notebook, update


@pytest.mark.parametrize("edited", [0, 1])
def test_an_edit_in_either_file_reaches_the_other(pair, edited):
    script, notebook, update = pair
    before = script.read_text()
    update({pair[edited]: "Mine"})
    assert script.read_text() == before.replace("# 3. Notation", "# Mine")
    assert "# Mine" in notebook.read_text() and refresh.edited_side(script) is None


def test_a_conflict_stops_it_and_changes_nothing(pair):
    script, notebook, update = pair
    with pytest.raises(SystemExit, match=r"both .* 03_notation"):
        update({script: "One", notebook: "Other"})
    assert "# One" in script.read_text() and "# Other" in notebook.read_text()


def test_an_edit_made_while_it_runs_is_kept(pair, tmp_path):
    _, notebook, _ = pair
    executed = shutil.copy(notebook, tmp_path)
    notebook.write_text(notebook.read_text().replace("# 3. Notation", "# Mine"))
    with pytest.raises(SystemExit, match="edited while it ran"):
        refresh.keep_outputs(tmp_path / executed)
    assert "# Mine" in notebook.read_text()
