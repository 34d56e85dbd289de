# A thin wrapper of the pip install. It has not been tested with conda.
name: mechsynth
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[test]
