#!/bin/sh
# Puts vaxgui in your applications menu and opens .vaxplan files with it, without root.
# Run it again after moving this folder. With --remove, it undoes that.
set -eu
here=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
link=$HOME/.local/bin/vaxgui

case ${1:-} in
"")
  mkdir -p "$data" "$(dirname "$link")"
  cp -R "$here/share/." "$data"
  # A desktop entry takes the path in quotes, with its own escapes.
  program=$(printf '%s' "$here/vaxgui" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
  case $program in *[!A-Za-z0-9/._-]*) program="\"$program\"" ;; esac
  {
    grep -v '^Exec=' "$here/share/applications/vaxgui.desktop"
    printf 'Exec=%s %%f\n' "$program"
  } >"$data/applications/vaxgui.desktop"
  # A `vaxgui` command from another kind of install is left alone.
  if [ ! -e "$link" ]; then ln -sf "$here/vaxgui" "$link"; fi
  echo "vaxgui is in your applications menu."
  ;;
--remove)
  (cd "$here/share" && find . -type f) | while read -r file; do rm -f "$data/$file"; done
  if [ "$(readlink "$link")" = "$here/vaxgui" ]; then rm "$link"; fi
  echo "vaxgui is out of your applications menu. Delete $here to remove the program."
  ;;
*)
  echo "usage: $0 [--remove]" >&2
  exit 2
  ;;
esac

if command -v update-mime-database >/dev/null && [ -d "$data/mime" ]; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null && [ -d "$data/applications" ]; then
  update-desktop-database "$data/applications"
fi
