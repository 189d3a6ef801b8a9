"""Both functions on real executors. These get the module only from the driver, as they would on a cluster."""

import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from urllib.parse import quote

from pyspark.sql import SparkSession

COMMAND = Path(__file__).parents[2] / "dist/urlmill.cjs"
sys.path.append(subprocess.check_output(["node", COMMAND, "spark"], text=True).strip())

import urlmill_spark  # noqa: E402
from urlmill_spark import run_files, with_column  # noqa: E402


def setUpModule():
    global spark
    builder = SparkSession.builder.master("local-cluster[2,1,1024]").config("spark.ui.enabled", "false")
    spark = builder.config("spark.ui.showConsoleProgress", "false").getOrCreate()
    spark.sparkContext.setLogLevel("OFF")


def tearDownModule():
    spark.stop()


class Case(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)
        self.out = self.folder / "out"

    def file(self, name, content):
        (self.folder / name).write_bytes(content)
        return self.folder / name

    def node_that_once(self, mishap):
        """A Node.js whose first run goes as the shell commands say."""
        real = shutil.which("node")
        script = f'#!/bin/sh\nif mkdir "$0.ran" 2> /dev/null; then {mishap}; fi\nexec "{real}" "$@"\n'
        os.chmod(self.file("node", script.encode()), 0o755)
        return str(self.folder / "node")


class RunFiles(Case):
    def joined(self, parts):
        self.assertEqual(sorted(os.listdir(self.out)), ["_SUCCESS", *(Path(part).name for part in parts)])
        return b"".join(Path(part).read_bytes() for part in parts)

    def test_other_bytes_stay_and_warnings_reach_the_driver(self):
        log = b"\xff /a?token=%s\r\n"
        inputs = [self.file("a.log", log % b"S" * 999), self.file("b.log.gz", gzip.compress(log % b"T"))]
        with self.assertLogs("urlmill") as logs:
            args = ["mask"]
            parts = run_files(spark, args, inputs, self.out, slices=3, suffix=".gz")
        self.assertEqual(parts[2], str(self.out / "part-00002.gz"))
        self.assertEqual(gzip.decompress(self.joined(parts)), log % b"REDACTED" * 1000)
        self.assertIn("not UTF-8", logs.output[0])

    def test_a_header_and_a_legacy_charset(self):
        table = self.file("a.csv", ("id,a url\n" + '1,"中\n"\n' * 99).encode())
        args = ["encode", "--format", "csv", "--field", "a url", "--charset", "gbk"]
        parts = run_files(spark, args, [table], self.out, slices=4)
        self.assertEqual(self.joined(parts), b"id,a url\n" + b'1,"%D6%D0%0A"\n' * 99)

    def test_a_chain(self):
        links = self.file("a", b"/a%20b?utm_id=1\n/c.png\n" * 99)
        args = ["query", "--remove-tracking", "then", "filter", "--not", "extension=png", "then", "decode"]
        self.assertEqual(self.joined(run_files(spark, args, [links], self.out, slices=3)), b"/a b\n" * 99)

    def test_a_bad_option_or_a_used_folder_fails_on_the_driver(self):
        inputs = [self.file("a", b"a\n")]
        with self.assertRaisesRegex(ValueError, "unknown option"):
            run_files(spark, ["encode", "--nope"], inputs, self.out)
        self.assertFalse(self.out.exists())
        with self.assertRaises(FileExistsError):
            run_files(spark, ["encode"], inputs, self.folder)

    def test_file_uris_are_paths_and_other_schemes_are_refused(self):
        source = self.file("a b#1", b"a b\n")
        for inputs, output in (([source], "s3a://bucket/out"), (["hdfs:///a"], self.out), ([source], Path("gs://b/o"))):
            with self.assertRaisesRegex(ValueError, "file: URIs"):
                run_files(spark, ["encode"], inputs, output)
        parts = run_files(spark, ["encode"], [source.as_uri()], self.out.as_uri(), slices=1)
        self.assertEqual(self.joined(parts), b"a%20b\n")

    def test_a_task_that_fails_raises_the_message(self):
        with self.assertRaisesRegex(Exception, "byte offset 8: malformed escape"):
            run_files(spark, ["decode", "--strict"], [self.file("a", b"a\nb\nc\nd\n%z\n")], self.out, slices=2)
        self.assertFalse((self.out / "_SUCCESS").exists())

    def test_a_task_that_is_killed_is_run_again(self):
        node = self.node_that_once(f'"{shutil.which("node")}" "$@"; kill -9 $PPID; exit')
        lines = [f"{i} x\n" for i in range(1000)]
        parts = run_files(spark, ["encode"], [self.file("a", "".join(lines).encode())], self.out, slices=3, node=node)
        self.assertTrue(Path(f"{node}.ran").exists())
        self.assertEqual(self.joined(parts).decode(), "".join(lines).replace(" ", "%20"))


class WithColumn(Case):
    def results(self, values, kind, **settings):
        df = spark.createDataFrame(list(enumerate(values)), f"id int, url {kind}")
        coded = with_column(df, "result", source="url", **settings)
        self.assertEqual(coded.dtypes, [*df.dtypes, ("result", kind)])
        return [row.result for row in coded.collect()]

    def test_nulls_and_many_batches(self):
        values = [None if i % 7 == 0 else f"é {i}\r\n" * (i % 3) for i in range(25_000)]
        expected = [value and quote(value) for value in values]
        self.assertEqual(self.results(values, "string", command="encode"), expected)
        self.assertEqual(self.results([None, ""], "string", command="encode"), [None, ""])

    def test_bytes_that_are_not_utf8(self):
        self.assertEqual(self.results([b"%FF\xfe", None], "binary", command="decode"), [b"\xff\xfe", None])
        self.assertEqual(self.results(["a%FF"], "string", command="decode"), ["a%FF"])
        self.assertEqual(self.results([b"%FF"], "binary", command="decode", options={"charset": "gbk"}), [b"%FF"])

    def test_counting_and_deduplicating_as_the_manual_has_it(self):
        crawl = self.folder / "crawl"
        urls = ["https://a.example.co.uk/1?x=1", "https://a.example.co.uk/2?x=2", "https://b.example.co.uk/", "//c.org"]
        crawl.write_text("\n".join(urls))
        manual = (COMMAND.parents[1] / "docs/clusters.md").read_text()
        code = manual.split("### Counting and de-duplicating")[1].split("```python")[1].split("```")[0]
        names = {"spark": spark, "with_column": with_column}
        exec(code.replace('"crawl"', repr(str(crawl))), names)
        self.assertEqual([tuple(row) for row in names["top"].collect()], [("example.co.uk", 3), ("c.org", 1)])
        kept = sorted(row.url for row in names["distinct"].collect())
        self.assertIn(kept, [sorted([first, *urls[2:]]) for first in urls[:2]])

    def test_a_legacy_charset(self):
        self.assertEqual(self.results(["%D6%D0"], "string", command="decode", options={"charset": "gbk"}), ["中"])

    def test_a_column_is_replaced_where_it_stands(self):
        df = spark.createDataFrame([("/a?utm_id=1&q=x", 1)], "url string, id int")
        clean = with_column(df, "url", source="url", command="query", options={"remove": ["utm_*"]})
        self.assertEqual([tuple(row) for row in clean.collect()], [("/a?q=x", 1)])

    def test_names_with_a_dot_equal_names_and_another_case(self):
        df = spark.createDataFrame([(1, 2, "a b", "old")], "a int, b int, c string, d string")
        coded = with_column(df.toDF("n", "n", "req.URL", "Out"), "out", source="req.url", command="encode")
        self.assertEqual((coded.columns, tuple(coded.first())), (["n", "n", "req.URL", "out"], (1, 2, "a b", "a%20b")))
        with self.assertRaisesRegex(ValueError, "2 columns"):
            with_column(df.toDF("n", "m", "u", "U"), "out", source="u", command="encode")

    def test_a_limit_on_addresses_as_pyspark_memory_sets_it(self):
        def limited(batches):
            import resource

            resource.setrlimit(resource.RLIMIT_AS, (6 * 2**30, resource.getrlimit(resource.RLIMIT_AS)[1]))
            command = urlmill_spark._on_executor("node", ["encode", "-t", "a b"])
            try:
                yield subprocess.check_output(command)
            finally:
                resource.setrlimit(resource.RLIMIT_AS, (resource.RLIM_INFINITY, resource.RLIM_INFINITY))

        urlmill_spark._send_to_executors(spark.sparkContext)
        self.assertEqual(spark.sparkContext.parallelize([1], 1).mapPartitions(limited).collect(), [b"a%20b\n"])

    def test_a_bad_option_fails_on_the_driver(self):
        with self.assertRaisesRegex(ValueError, "nope"):
            with_column(spark.createDataFrame([], "u string"), "v", source="u", command="encode", options={"nope": 1})

    def test_a_task_that_fails_raises_the_message(self):
        with self.assertRaisesRegex(Exception, "urlmill: .*malformed escape"):
            self.results(["%z"], "string", command="decode", options={"strict": True})

    def test_a_task_that_is_killed_is_run_again(self):
        node = self.node_that_once("kill -9 $$")
        self.assertEqual(self.results(["a b", "c d"], "string", command="encode", node=node), ["a%20b", "c%20d"])
        self.assertTrue(Path(f"{node}.ran").exists())


if __name__ == "__main__":
    unittest.main()
