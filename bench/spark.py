"""Times run_files and with_column beside Spark's own functions, from a list of URLs to files of results."""

import argparse
import re
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

sys.path.append(str(Path(__file__).parents[1] / "dist/spark"))

from urlmill_spark import run_files, with_column  # noqa: E402

EXECUTORS = 2
# For each job: Spark's function, urlmill's arguments, and the same as the library's options.
JOBS = {
    "Encode": (lambda: F.url_encode("value"), ["encode", "-s", "form"], {"set": "form"}),
    "Get the host": (lambda: F.try_parse_url("value", F.lit("HOST")), ["get", "host"], {"items": "host"}),
    "Mask a token": (
        lambda: F.regexp_replace("value", "([?&]token=)[^&#]*", "$1REDACTED"),
        ["mask", "--only", "token", "--format", "lines"],
        {"only": "token"},
    ),
}


def block_of(path):
    """The plain URLs of the list, on which all entrants agree. Every other one gets a token."""
    lines = Path(path).read_text(errors="replace").splitlines()
    plain = [line for line in lines if re.fullmatch(r"https?://([a-z][a-z\d]*\.)+[a-z]+/[\w./~-]*", line, re.ASCII)]
    return "".join(f"{url}?id={i}{f'&token={i**3:x}' * (i % 2)}\n" for i, url in enumerate(plain)).encode()


def entrants(spark, job, source, out):
    builtin, args, options = JOBS[job]
    lines = spark.read.text(str(source))
    coded = with_column(lines, "value", source="value", command=args[0], options=options)
    return {
        "Spark": lambda: lines.select(builtin()).write.text(str(out)),
        "run_files": lambda: run_files(spark, args, [source], out, slices=EXECUTORS),
        "with_column": lambda: coded.write.text(str(out)),
    }


def measure(spark, job, folder, runs):
    out = folder / "out"
    results = []
    for run in entrants(spark, job, folder / "block", out).values():
        run()
        results.append(b"".join(part.read_bytes() for part in sorted(out.glob("part-*"))))
        shutil.rmtree(out)
    if len(set(results)) > 1:
        raise SystemExit(f"{job}: the outputs differ")
    seconds = {}
    for _ in range(runs):
        for name, run in entrants(spark, job, folder / "all", out).items():
            start = time.perf_counter()
            run()
            seconds.setdefault(name, []).append(time.perf_counter() - start)
            shutil.rmtree(out)
    return {name: statistics.median(times) for name, times in seconds.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", help="a list of URLs, which is repeated")
    parser.add_argument("--size", type=int, default=1024, help="in MiB")
    parser.add_argument("--runs", type=int, default=9)
    settings = parser.parse_args()
    builder = SparkSession.builder.master(f"local-cluster[{EXECUTORS},1,1024]")
    spark = builder.config("spark.ui.showConsoleProgress", "false").getOrCreate()
    spark.sparkContext.setLogLevel("ERROR")
    block = block_of(settings.input)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "block").write_bytes(block)
        with open(folder / "all", "wb") as file:
            file.writelines([block] * (1 + settings.size * 2**20 // len(block)))
        print(f"Spark {spark.version}, median seconds of {settings.runs}")
        for job in JOBS:
            times = measure(spark, job, folder, settings.runs)
            print(f"{job}:", ", ".join(f"{who} {taken:.2f}" for who, taken in times.items()), flush=True)
    spark.stop()


if __name__ == "__main__":
    main()
