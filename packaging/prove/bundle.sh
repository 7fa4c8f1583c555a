#!/usr/bin/env bash
# The Linux bundle passes its self-check outside the checkout, with an empty environment.
# shellcheck source=packaging/prove/common.sh
source "$(dirname "$0")/common.sh"

cp -a "$ROOT/dist/vaxgui" "$WORK/a folder"
cd "$WORK"
env -i "$WORK/a folder/vaxgui" self-check
