#!/bin/sh
# Finds or installs a Chromium for the tests: the system's, else Playwright's, else Debian's.
set -eu
python=$1

starts() {
    "$python" -c 'from tests.rig import chromium
with chromium(): pass'
}

starts 2>/dev/null && exit 0
"$python" -m playwright install chromium && starts 2>/dev/null && exit 0
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
$sudo apt-get update
$sudo apt-get install --yes chromium fonts-dejavu-core
starts
