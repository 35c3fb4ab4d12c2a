#!/usr/bin/env bash
# A built wheel and a git URL each install outside the checkout and give the same comparison.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONDONTWRITEBYTECODE

python3 -m venv env
pip() { env/bin/python -m pip --quiet --disable-pip-version-check "$@"; }
pip wheel --no-deps --wheel-dir wheels "$root"

pip install --no-compile -c "$root/constraints.txt" wheels/*.whl
env/bin/ringfence compare --replicates 100 | tee from-wheel.txt
env/bin/ringfence brief --replicates 20 --lang ja --out brief >/dev/null
grep -q '<html lang="ja"' brief/brief.html

pip uninstall --yes ringfence
pip install --no-compile -c "$root/constraints.txt" "git+file://$root"
env/bin/ringfence compare --replicates 100 | diff - from-wheel.txt
