#!/usr/bin/env bash
# Times the Linux bundle from launch to a visible window, and on to its example, under Xvfb.
# Arguments, such as --language fr, go to vaxgui.
# The first start warms the disk cache and is not counted. It fails if the median is over 1 s.
# shellcheck source=packaging/prove/common.sh
source "$(dirname "$0")/common.sh"
on_a_virtual_screen

milliseconds_until() {
  for _ in $(seq 3000); do
    if has_window "$1"; then
      echo $((($(date +%s%N) - began) / 1000000))
      return
    fi
    sleep 0.01
  done
  fail "no window called $1"
}

for start in 0 1 2 3 4 5; do
  began=$(date +%s%N)
  HOME=$WORK "$ROOT/dist/vaxgui/vaxgui" --example italy-2021 "$@" &
  program=$!
  visible=$(milliseconds_until vaxgui)
  opened=$(milliseconds_until Ital)
  kill $program
  wait $program || true
  eventually not has_window vaxgui
  [ $start -eq 0 ] || echo "$visible $opened" >>"$WORK/times"
done
median() { cut -d ' ' -f "$1" "$WORK/times" | sort -n | sed -n 3p; }
echo "Median of 5 warm starts: window visible after $(median 1) ms, example open after $(median 2) ms"
expect "the window is visible within 1 s" [ "$(median 1)" -le 1000 ]
