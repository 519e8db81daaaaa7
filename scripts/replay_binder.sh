#!/usr/bin/env bash
# Take Binder's steps on the last commit, in an empty environment, and then run a lesson.
#
#     scripts/replay_binder.sh [notebooks/LESSON.ipynb]
#
# Needs the Python that binder/runtime.txt names, such as python3.11, on PATH.
set -euo pipefail
lesson=${1:-notebooks/01_one_hot_edge.ipynb}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

git clone --quiet "$(dirname "$0")/.." "$scratch/repo"
cd "$scratch/repo"
[[ -f $lesson ]] || { echo "$lesson is not in the last commit." >&2; exit 1; }

unset PYTHONPATH JUPYTER_PATH
export JUPYTER_CONFIG_DIR=$scratch/config JUPYTER_DATA_DIR=$scratch/data IPYTHONDIR=$scratch/ipython
"$(tr -d '[:space:]-' <binder/runtime.txt)" -m venv "$scratch/env"
export PATH=$scratch/env/bin:$PATH

# With --no-deps, a package that has no pin is not installed, and pip check names it.
python -m pip install --quiet --no-deps --requirement binder/requirements.txt
binder/postBuild
python -m pip check

jupyter execute "$lesson"
echo "Binder's steps work, and $lesson ran."
