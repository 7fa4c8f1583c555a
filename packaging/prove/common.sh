# Shared by the proofs: sourced, not run.
# shellcheck shell=bash disable=SC2034
set -euo pipefail

PROVE=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
ROOT=$(cd "$PROVE/../.." && pwd)
VERSION=$(sed -n 's/^VERSION = "\(.*\)"$/\1/p' "$ROOT/vaxgui/version.py")
EXAMPLE=$ROOT/resources/examples/weekly-6.vaxplan
# Names as planners give them.
FOLDER="Ministère de la Santé"
SCENARIO="campagne d'été.vaxplan"
export LC_ALL=C.UTF-8
# Outside the checkout, so that nothing is found there by accident.
WORK=$(mktemp -d)
clean_up() { rm -rf --one-file-system "$WORK"; }
# Commands to run on the way out, the last added first.
AT_EXIT=clean_up
trap 'set +e; eval "$AT_EXIT"' EXIT
at_exit() { AT_EXIT="$1; $AT_EXIT"; }

step() { printf '\n== %s\n' "$*"; }

fail() {
  echo "FAILED: $*" >&2
  [ ! -s "$WORK/display" ] || screenshot failure
  exit 1
}

# expect WHAT COMMAND...
expect() {
  "${@:2}" || fail "$1"
  echo "ok: $1"
}

not() { ! "$@"; }

# eventually COMMAND...: succeeds as soon as the command does, within about three minutes.
eventually() {
  for _ in $(seq 360); do
    "$@" >/dev/null 2>&1 && return
    sleep 0.5
  done
  return 1
}

# Installs those of the Debian packages that are missing, which takes root.
need_packages() {
  local package missing=()
  for package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -eq 0 ] && return
  [ "$(id -u)" -eq 0 ] || fail "first run: sudo apt-get install ${missing[*]}"
  apt-get update -qq || true # one unreachable source fails it, though the packages may be in another
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Starts a 1366x768 screen with a window manager. Programs on it end when it does.
on_a_virtual_screen() {
  need_packages xvfb xdotool openbox imagemagick x11-utils unzip
  Xvfb -displayfd 3 -screen 0 1366x768x24 -nolisten tcp -noreset 3>"$WORK/display" 2>/dev/null &
  at_exit "kill $!"
  eventually [ -s "$WORK/display" ]
  DISPLAY=:$(cat "$WORK/display")
  export DISPLAY
  unset WAYLAND_DISPLAY QT_QPA_PLATFORM
  HOME=$WORK openbox >/dev/null 2>&1 &
  eventually eval 'xprop -root _NET_SUPPORTING_WM_CHECK | grep -q "window id"'
}

has_window() { xdotool search --onlyvisible --name "$1" >/dev/null 2>&1; }

# Kept in dist/, for a person to look at.
screenshot() { mkdir -p "$ROOT/dist" && import -window root "$ROOT/dist/$1.png"; }

# answer CLAIM KEY: wait for a question, and press a button's key.
answer() {
  expect "$1" eventually has_window '^vaxgui$'
  xdotool search --onlyvisible --name '^vaxgui$' windowactivate --sync
  xdotool key "$2"
}

# optimise_and_export TYPED_PATH PATH: by the keyboard, in the window that shows $SCENARIO.
optimise_and_export() {
  eventually has_window "^$SCENARIO" || fail "no window opened $SCENARIO"
  echo "ok: the window shows $SCENARIO"
  xdotool search --onlyvisible --name "^$SCENARIO" windowactivate --sync key F5
  sleep 2
  # Export is offered only once the solve has ended.
  eventually eval 'has_window "^Export" || { xdotool key ctrl+e; sleep 2; false; }' || fail "no export dialog"
  sleep 1
  xdotool key Home shift+End
  xdotool type --delay 60 "$1"
  xdotool key Return
  answer "it offers to mark the plan as published" alt+o # Only Export
  expect "a workbook is exported" eventually [ -s "$2" ]
  unzip -p "$2" 'xl/*.xml' >"$WORK/workbook.xml"
  expect "it holds the optimised plan" grep -qw sdp "$WORK/workbook.xml"
  sleep 2
}

quit_window() {
  xdotool search --onlyvisible --name "^$SCENARIO" windowactivate --sync
  xdotool key ctrl+q # not sent to the window by name, which is gone before the key is released
  answer "it offers to save the optimised plan" alt+d # Don't Save
  expect "the window closes" eventually not has_window "^$SCENARIO"
}
