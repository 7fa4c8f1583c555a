#!/usr/bin/env bash
# Rehearses Windows under Wine, on Debian: freeze, build the setup program, install, upgrade, self-check,
# open a scenario by its association, uninstall. For testing only: releases are built on Windows.
# shellcheck source=packaging/prove/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=packaging/prove/wine/prepare.sh
source "$PROVE/wine/prepare.sh"

export WINEPREFIX=$WORK/prefix WINEDEBUG=-all
export WINEDLLOVERRIDES="ucrtbase,mscms=n,b;mscoree,mshtml,winemenubuilder.exe="
PROFILE=$WINEPREFIX/drive_c/users/$(id -un)
INSTALLED=$PROFILE/AppData/Local/Programs/vaxgui
SHORTCUT="$PROFILE/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/vaxgui.lnk"
UNINSTALL_KEY='HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\vaxgui'
BUNDLE=$WORK/dist/vaxgui

# Wine's console needs pipes, not a closed input or a log file.
windows() { : | wine "$@" 2>&1 | cat; }
says() { "${@:2}" | grep -F "$1" >/dev/null; }
status_is() {
  local status=0
  "${@:2}" || status=$?
  [ $status -eq "$1" ]
}
setup_program() { python3 "$ROOT/packaging/installer_windows.py" "$@"; }
in_locale() {
  localedef -i "$1" -f UTF-8 "$WORK/$1.UTF-8"
  LOCPATH=$WORK LC_ALL=$1.UTF-8 "${@:2}"
}
headers() { x86_64-w64-mingw32-objdump -p "$1"; }

step "Wine, with Windows Python"
need_packages wine wine64 locales nsis gcc-mingw-w64-x86-64-win32
on_a_virtual_screen
at_exit "wineserver --kill; wineserver --wait" # this prefix's own server
prepare_wine

step "Freezing"
windows 'C:\python\python.exe' -m PyInstaller --noconfirm --log-level WARN \
  --distpath "Z:$WORK/dist" --workpath "Z:$WORK/build" "Z:$ROOT/packaging/vaxgui.spec"
expect "the window has no console" says "Windows GUI" headers "$BUNDLE/vaxgui-window.exe"
expect "the command line has one" says "Windows CUI" headers "$BUNDLE/vaxgui.exe"
expect "it has version details" says "$VERSION" strings -e l "$BUNDLE/vaxgui-window.exe"

step "The setup program, and a small older one"
setup=$(setup_program "$BUNDLE")
expect "it asks for no administrator" grep -aq 'level="asInvoker"' "$setup"
download=$(($(stat -c %s "$setup") / 1000000))
installed=$(($(du -sb "$BUNDLE" | cut -f 1) / 1000000))
expect "the download is $download MB, within 130" [ $download -lt 130 ]
expect "the installation is $installed MB, within 400" [ $installed -lt 400 ]
mkdir -p "$WORK/old/vaxgui/_internal/obsolete"
cp "$BUNDLE/_internal/vaxgui.ico" "$WORK/old/vaxgui/_internal"
echo old | tee "$WORK/old/vaxgui/"{vaxgui.exe,vaxgui-window.exe,_internal/obsolete/library.dll} >/dev/null
old_setup=$(WINDOWS_SIGN_COMMAND="echo >>'$WORK/signed'" setup_program "$WORK/old/vaxgui" --version 0.0.1)
expect "a signing command gets both programs, the uninstaller and the setup" [ "$(wc -l <"$WORK/signed")" -eq 4 ]

step "The setup program's languages"
for title in "fr_FR:^Installation de vaxgui" "es_MX:^Instalación de vaxgui" "pt_BR:^Instalação de vaxgui" "de_DE:^vaxgui Setup"; do
  in_locale "${title%:*}" wine "$old_setup" </dev/null >/dev/null 2>&1 &
  expect "it speaks to ${title%:*}" eventually has_window "${title#*:}"
  screenshot "setup-${title%:*}"
  wineserver --kill
  wineserver --wait
done

step "Installing silently, then upgrading"
windows "$old_setup" /S
expect "the older version is listed" says 0.0.1 windows reg query "$UNINSTALL_KEY" /v DisplayVersion
echo mine | tee "$INSTALLED/"{mine.txt,_internal/mine.txt} >/dev/null
windows "$setup" /S
expect "the new version is listed" says "$VERSION" windows reg query "$UNINSTALL_KEY" /v DisplayVersion
expect "the files are the new version's, and no others" diff -r -x mine.txt -x uninstall.exe "$BUNDLE" "$INSTALLED"
expect "there is a Start menu entry" [ -f "$SHORTCUT" ]
expect "scenarios open in vaxgui" says 'vaxgui-window.exe" "%1"' \
  windows reg query 'HKCU\Software\Classes\vaxgui.scenario\shell\open\command'
expect "nothing is registered for the whole machine" not says vaxgui cat "$WINEPREFIX/system.reg"

step "The self-check"
cd "$WORK"
windows "$INSTALLED/vaxgui.exe" self-check
expect "the windowed program passes it too" windows "$INSTALLED/vaxgui-window.exe" self-check

step "Opening a scenario by its association"
# Windows shows a user's classes in HKEY_CLASSES_ROOT. Wine 8 does not, so copy them there for now.
for class in .vaxplan vaxgui.scenario; do
  windows reg copy "HKCU\\Software\\Classes\\$class" "HKCR\\$class" /s /f
done
mkdir "$WINEPREFIX/drive_c/$FOLDER"
cp "$EXAMPLE" "$WINEPREFIX/drive_c/$FOLDER/$SCENARIO"
wine start "C:\\$FOLDER\\$SCENARIO" </dev/null >/dev/null 2>&1
optimise_and_export 'C:\plan.xlsx' "$WINEPREFIX/drive_c/plan.xlsx"
screenshot wine
expect "the setup refuses while the window is open" status_is 2 windows "$setup" /S
expect "so does the uninstaller, run in place" \
  status_is 2 windows cmd /c "$(winepath -w "$INSTALLED")\\uninstall.exe /S _?=$(winepath -w "$INSTALLED")"
quit_window
wineserver --wait

step "Uninstalling"
windows "$INSTALLED/uninstall.exe" /S
wineserver --wait
expect "only the user's own files are left" \
  [ "$(cd "$INSTALLED" && find . -mindepth 1 | sort | xargs)" = "./_internal ./_internal/mine.txt ./mine.txt" ]
expect "the Start menu entry is gone" [ ! -e "$SHORTCUT" ]
for key in "$UNINSTALL_KEY" 'HKCU\Software\Classes\.vaxplan' 'HKCU\Software\Classes\vaxgui.scenario'; do
  expect "$key is gone" status_is 1 windows reg query "$key"
done

step "The Windows build works under Wine"
