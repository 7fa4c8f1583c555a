name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Install Qt's system libraries, and LibreOffice
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends fonts-dejavu-core libreoffice-calc poppler-utils shellcheck
          sudo "$(command -v python)" -B -c "import run; run.prepare_linux(needs_screen=True)"

      - name: Tests
        run: python run.py test -n 2

      - name: Style, types, layers and translations
        if: runner.os == 'Linux' && !cancelled()
        run: bash .ci/lint
