#!/usr/bin/env bash
# A wheel built from HEAD, and `pip install git+file://`, each pass the self-check outside the checkout.
# The wheel gets the pinned dependencies, and the other whatever pip chooses, as a user would.
# shellcheck source=packaging/prove/common.sh
source "$(dirname "$0")/common.sh"
cd "$WORK"

install_and_check() {
  "$WORK/venv/bin/pip" install -q "$@"
  env -i "$WORK/venv/bin/vaxgui" self-check
}

step "A wheel"
git clone -q "$ROOT" clone
python3 -m venv venv
venv/bin/pip wheel -q --no-deps -w wheels ./clone
rm -rf clone
install_and_check -c "$ROOT/packaging/constraints.txt" wheels/vaxgui-*.whl

step "git+file://"
python3 -m venv --clear venv
install_and_check "git+file://$ROOT"
