#!/usr/bin/env bash
# Runs a command with a new Wine prefix, Node.js for Windows, and PowerShell for Linux. It first installs the last two from
# conda-forge. Wine is Debian's: the packages wine and wine64.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=${WINDOWS_TOOLS:-$PWD/build/windows}
install() { micromamba create --yes --quiet --override-channels --channel conda-forge "$@"; }
[ -e "$tools/win-64/node.exe" ] || install --prefix "$tools/win-64" --platform win-64 nodejs=22 xz-tools zstd
[ -e "$tools/linux/bin/pwsh" ] || install --prefix "$tools/linux" powershell

WINEPREFIX=$(mktemp -d)
# Wine would offer to download the first two of these, and start the third when a program fails.
export WINEPREFIX WINEDLLOVERRIDES='mscoree,mshtml,winedbg.exe=' WINEDEBUG=-all LANG=C.UTF-8 LC_ALL=C.UTF-8
export WINDOWS_TOOLS=$tools POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off
trap 'wineserver --kill; wineserver --wait; rm -rf "$WINEPREFIX"' EXIT
# Debian's Wine has no preloader to reserve the addresses that Windows needs. Linux puts the heap at random, so it may lie
# on one of them, which is the likely reason why a start now and then fails. A container may forbid turning that off.
fixed_addresses=(setarch --addr-no-randomize)
"${fixed_addresses[@]}" true || fixed_addresses=(env)
# Without a server that stays, each command would wait for Wine to start.
wineserver --persistent
"${fixed_addresses[@]}" wineboot --init < /dev/null > "$WINEPREFIX/boot.log" 2>&1
# Node.js refuses the Windows 7 that Wine claims to be at first.
"${fixed_addresses[@]}" wine winecfg -v win10 < /dev/null >> "$WINEPREFIX/boot.log" 2>&1
"${fixed_addresses[@]}" "$@"
