# Shared by the proofs: sourced, not run.
# shellcheck shell=bash disable=SC2034
set -euo pipefail

PROVE=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
ROOT=$(cd "$PROVE/../.." && pwd)
VERSION=$(sed -n 's/^VERSION = "\(.*\)"$/\1/p' "$ROOT/vaxgui/version.py")
# Outside the checkout, so that nothing is found there by accident.
WORK=$(mktemp -d)
trap 'rm -rf --one-file-system "$WORK"' EXIT

step() { printf '\n== %s\n' "$*"; }

fail() {
  echo "FAILED: $*" >&2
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
