#!/usr/bin/env bash
# Runs a command with PySpark, ruff and mypy, which it first installs from conda-forge. Spark needs Java 17 or later.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=${SPARK_TOOLS:-$PWD/build/spark}
if [ ! -x "$tools/bin/mypy" ]; then
  micromamba create --yes --quiet --prefix "$tools" --override-channels --channel conda-forge 'pyspark=4' pyarrow ruff mypy
fi

export PATH="$tools/bin:$PATH" PYSPARK_PYTHON="$tools/bin/python" PYTHONDONTWRITEBYTECODE=1
# `local-cluster`, which starts real executors on this machine, needs these three.
SPARK_HOME=$(find_spark_home.py)
export SPARK_HOME SPARK_SCALA_VERSION=2.13 SPARK_LOCAL_IP=127.0.0.1
exec "$@"
