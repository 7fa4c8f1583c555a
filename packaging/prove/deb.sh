#!/usr/bin/env bash
# Installs dist/'s .deb in a minimal Debian with no Python. An ordinary user opens a scenario by its file
# association, solves and exports; then it is uninstalled. The archive gets the same trial. Needs root.

# Mounts and processes are private to this script, and end with it.
[ $$ -eq 1 ] || exec unshare --mount --pid --fork --kill-child --mount-proc bash "$0"
# shellcheck source=packaging/prove/common.sh
source "$(dirname "$0")/common.sh"
DEBIAN=$WORK/debian
DOCUMENTS=/home/planner/$FOLDER

as_root() { chroot "$DEBIAN" env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"; }
as_planner() {
  chroot --userspec planner "$DEBIAN" env -i -C /home/planner \
    PATH=/usr/bin HOME=/home/planner LANG=C.UTF-8 DISPLAY="$DISPLAY" "$@"
}
apt_get() { as_root apt-get -o Dpkg::Use-Pty=0 -y -qq --no-install-recommends "$@" >/dev/null; }
opens_scenarios() { as_planner gio mime application/x-vaxplan | grep vaxgui.desktop >/dev/null; }
# nothing_called PATTERN FOLDER [FIND OPTIONS]
nothing_called() { [ -z "$(find "$2" -xdev "${@:3}" -iname "$1" -print -quit 2>&1)" ]; }

open_solve_and_export() {
  as_planner gio open "$DOCUMENTS/$SCENARIO"
  optimise_and_export "/home/planner/$1.xlsx" "$DEBIAN/home/planner/$1.xlsx"
  screenshot "$1"
  quit_window
}

step "A minimal Debian"
need_packages debootstrap
on_a_virtual_screen
debootstrap --variant=minbase bookworm "$DEBIAN" >/dev/null
apt-config dump | grep -E '^Acquire::(Check-|https?::)' >"$DEBIAN/etc/apt/apt.conf.d/as-the-host" || true
mount -t proc proc "$DEBIAN/proc"
at_exit "umount $DEBIAN/proc"
as_root useradd --create-home planner
as_planner mkdir "$DOCUMENTS"
as_planner tee "$DOCUMENTS/$SCENARIO" <"$EXAMPLE" >/dev/null
apt_get update

step "The .deb"
cp "$ROOT/dist/vaxgui_${VERSION}"_*.deb "$DEBIAN/tmp/package.deb"
apt_get install /tmp/package.deb
as_planner vaxgui self-check
expect "the desktop entry is valid" as_root desktop-file-validate /usr/share/applications/vaxgui.desktop
# `gio open` is what a file manager does on a double-click.
apt_get install libglib2.0-bin
expect "there is no Python" nothing_called 'python*' "$DEBIAN/usr/bin"
expect "scenarios open in vaxgui" opens_scenarios
open_solve_and_export deb

step "Uninstalling"
apt_get remove vaxgui
expect "nothing of it is left" nothing_called '*vaxgui*' "$DEBIAN" -path "$DEBIAN/home" -prune -o -path "$DEBIAN/var" -prune -o
expect "the association is gone" not opens_scenarios
expect "the planner's scenario is whole" cmp "$EXAMPLE" "$DEBIAN$DOCUMENTS/$SCENARIO"

step "The archive, without root"
xz -dc "$ROOT/dist/vaxgui-$VERSION"-linux-*.tar.xz | as_planner tar -x -C "$DOCUMENTS"
as_planner "$DOCUMENTS/vaxgui/add-to-desktop.sh"
as_planner /home/planner/.local/bin/vaxgui self-check
open_solve_and_export archive
as_planner "$DOCUMENTS/vaxgui/add-to-desktop.sh" --remove
expect "the association is gone" not opens_scenarios

step "The .deb and the archive work"
