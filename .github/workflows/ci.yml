# These are the commands of the README's section "Without make". tests/test_docs.py checks that.
# The runner's Python is thrown away after each job, so it needs no virtual environment.
name: CI

on: [push, pull_request]

permissions:
  contents: read

env:
  # The tests read UTF-8 files, which is not the default on Windows.
  PYTHONUTF8: "1"

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - name: Install
        run: python -m pip install --constraint constraints.txt --editable ".[test]"
      - name: Install the STEP writer, whose test is otherwise skipped
        if: runner.os == 'Linux'
        run: python -m pip install --constraint constraints.txt --editable ".[step]"
      # One command in each step, because PowerShell carries on after a command has failed.
      - run: ruff check
      - run: ruff format --check
      - run: mypy
      - run: mechsynth reproduce --out results
      - run: pytest -n auto
        env:
          # Only the Linux runner has a browser on its PATH. The others skip the browser tests.
          MECHSYNTH_REQUIRE_BROWSER: ${{ runner.os == 'Linux' && '1' || '' }}
