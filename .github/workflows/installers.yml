name: Installers

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  installer:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux bundle runs only on a C library as new as the one that it was built on.
          - { os: ubuntu-latest, container: "debian:12" }
          - { os: windows-latest }
          # Older than the macOS that PySide is marked for, so the self-check tries that.
          - { os: macos-15 }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    env:
      SIGN_MACOS: ${{ secrets.MACOS_CERTIFICATE != '' && github.event_name != 'pull_request' }}
      SIGN_WINDOWS: ${{ (secrets.WINDOWS_SIGN_COMMAND != '' || secrets.WINDOWS_CERTIFICATE != '') && github.event_name != 'pull_request' }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        if: runner.os != 'Linux'
        with:
          python-version: "3.11"

      - name: Install Debian's Python
        if: runner.os == 'Linux'
        run: apt-get update && apt-get install -y --no-install-recommends ca-certificates python-is-python3

      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - name: Load the macOS certificate
        if: runner.os == 'macOS' && env.SIGN_MACOS == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
        run: |
          keychain=$RUNNER_TEMP/signing.keychain-db
          key=$(uuidgen)
          base64 --decode <<<"$CERTIFICATE" >"$RUNNER_TEMP/certificate.p12"
          security create-keychain -p "$key" "$keychain"
          security set-keychain-settings -t 7200 "$keychain"
          security unlock-keychain -p "$key" "$keychain"
          security import "$RUNNER_TEMP/certificate.p12" -k "$keychain" -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -k "$key" "$keychain" >/dev/null
          security list-keychains -d user -s "$keychain"
          rm "$RUNNER_TEMP/certificate.p12"

      - name: Build
        env:
          WINDOWS_SIGN_COMMAND: ${{ runner.os == 'Windows' && env.SIGN_WINDOWS == 'true' && secrets.WINDOWS_SIGN_COMMAND || '' }}
          WINDOWS_CERTIFICATE: ${{ runner.os == 'Windows' && env.SIGN_WINDOWS == 'true' && secrets.WINDOWS_CERTIFICATE || '' }}
          WINDOWS_CERTIFICATE_PASSWORD: ${{ runner.os == 'Windows' && env.SIGN_WINDOWS == 'true' && secrets.WINDOWS_CERTIFICATE_PASSWORD || '' }}
          MACOS_SIGNING_IDENTITY: ${{ runner.os == 'macOS' && env.SIGN_MACOS == 'true' && secrets.MACOS_SIGNING_IDENTITY || '' }}
          APPLE_APP_PASSWORD: ${{ runner.os == 'macOS' && env.SIGN_MACOS == 'true' && secrets.APPLE_APP_PASSWORD || '' }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
        run: python packaging/build.py

      - name: Install and self-check (Linux)
        if: runner.os == 'Linux'
        run: |
          apt-get install -y ./dist/vaxgui_*.deb
          tar -xf dist/vaxgui-*.tar.xz -C "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"
          env -i /usr/bin/vaxgui self-check
          env -i vaxgui/vaxgui self-check

      - name: Install, self-check and uninstall (Windows)
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          function Complete($program, $argument) {
            $status = (Start-Process $program $argument -Wait -PassThru -NoNewWindow).ExitCode
            if ($status) { throw "$program ended with status $status" }
          }
          $folder = "$env:LOCALAPPDATA\Programs\vaxgui"
          Complete (Get-Item dist\*-setup.exe).FullName /S
          Set-Location $env:RUNNER_TEMP
          Complete "$folder\vaxgui.exe" self-check
          Complete "$folder\vaxgui-window.exe" self-check
          Complete "$folder\uninstall.exe" /S
          if (Test-Path $folder) { throw "The uninstaller left $folder behind" }

      - name: Install and self-check (macOS)
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -nobrowse -mountpoint "$RUNNER_TEMP/image"
          cd "$RUNNER_TEMP"
          ditto image/vaxgui.app vaxgui.app
          codesign --verify --deep --strict vaxgui.app
          env -i vaxgui.app/Contents/MacOS/vaxgui self-check

      - uses: actions/upload-artifact@v4
        with:
          name: vaxgui-${{ runner.os }}
          if-no-files-found: error
          path: |
            dist/*.deb
            dist/*.tar.xz
            dist/*-setup.exe
            dist/*.dmg

  qt-sources:
    if: github.ref_type == 'tag'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: python3 packaging/qt_sources.py
      - uses: actions/upload-artifact@v4
        with:
          name: qt-sources
          if-no-files-found: error
          path: dist/qt-sources
