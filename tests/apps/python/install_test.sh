#!/usr/bin/env bash
# usage: install_test.sh PYTHON
# Installs the package with pip from a checkout and from a git URL, removes both, and uses each installation.
set -euo pipefail
python=$1
here=$(cd "$(dirname "$0")" && pwd)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH

install() {
  "$python" -m venv --system-site-packages --without-pip "$1"
  "$1/bin/python" -m pip install --quiet --no-build-isolation --no-index --no-cache-dir --ignore-installed --no-deps "$2"
  "$1/bin/python" -m pip list --local --format freeze | grep '^mullion==[0-9]'
}

"$here/../../package/snapshot.sh" checkout
install from-checkout ./checkout
[[ -z $(git -C checkout status --porcelain) ]] || { echo "pip left files that git doesn't ignore" >&2; exit 1; }
install from-git "git+file://$work/checkout"
cp -r checkout/datasets .
rm -rf checkout

for environment in from-checkout from-git; do
  "$environment/bin/python" -W error "$here/installed.py"
done

# A user's type checker sees the package's types.
printf 'import mullion\nmullion.open("roads.shp").query((0, 0, 1, 1), match="within")\n' >wrong.py
verdict=$(from-git/bin/python -m mypy --strict wrong.py || true)
[[ $verdict == *'wrong.py:2: error: Argument "match"'*'Found 1 error'* ]] || { echo "$verdict" >&2; exit 1; }
