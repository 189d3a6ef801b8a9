"""Runs urlmill on Spark's executors, which need only Node.js. Spark schedules, retries and moves the data."""

from __future__ import annotations

import importlib.util
import json
import logging
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, cast
from urllib.parse import urlsplit
from urllib.request import url2pathname

from pyspark import SparkContext, SparkFiles
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import BinaryType, StringType, StructField, StructType

if TYPE_CHECKING:
    import pyarrow as pa

__all__ = ["run_files", "with_column"]

_PROGRAM = Path(__file__).with_name("urlmill.cjs")
_BAD_USAGE = 2
# A column's count of values and its bytes of data. columns.ts has the other side.
_SIZES = struct.Struct("<ii")

_log = logging.getLogger("urlmill")
_applications_served: set[str] = set()


def _send_to_executors(context: SparkContext) -> None:
    if context.applicationId not in _applications_served:
        context.addFile(str(_PROGRAM))
        context.addPyFile(__file__)
        _applications_served.add(context.applicationId)


def _has_address_limit() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def _on_executor(node: str, args: Sequence[str]) -> list[str]:
    # Unless it checks its own bounds, WebAssembly reserves more addresses than spark.executor.pyspark.memory allows.
    flags = ["--disable-wasm-trap-handler"] if _has_address_limit() else []
    return [node, *flags, SparkFiles.get(_PROGRAM.name), *args]


def _check_on_driver(node: str, args: Sequence[str]) -> None:
    """Runs urlmill on no data, to learn whether it takes the options."""
    command = [shutil.which("node") or node, str(_PROGRAM), *args]
    result = subprocess.run(command, input=b"", capture_output=True, check=False)
    if result.returncode == _BAD_USAGE:
        raise ValueError(_text_of(result.stderr))


def _text_of(messages: bytes) -> str:
    return messages.decode(errors="replace").strip()


def _failure(status: int, messages: bytes) -> RuntimeError:
    return RuntimeError(_text_of(messages) or f"urlmill ended with status {status}")


def _local_path(path: str | os.PathLike[str]) -> str:
    text = os.fspath(path)
    # A drive's letter is no scheme, and `Path` has made one slash of a URI's two.
    if re.match(r"[A-Za-z][A-Za-z0-9+.-]+:/", text):
        uri = urlsplit(text)
        if uri.scheme != "file" or uri.netloc not in ("", "localhost"):
            raise ValueError(f"run_files takes paths and file: URIs that every machine sees, not {text}")
        text = url2pathname(re.sub(r"^[^:]*:(//[^/]*)?", "", text))
    return os.path.abspath(text)


def run_files(
    spark: SparkSession,
    args: Sequence[str],
    inputs: Sequence[str | os.PathLike[str]],
    output: str | os.PathLike[str],
    *,
    slices: int | None = None,
    suffix: str = "",
    node: str = "node",
) -> list[str]:
    """Runs a command on files that every machine sees, with a task for each slice.

    Each task writes a file such as `output/part-00000.gz`. Returns their paths, in the order in which they join.
    """
    if isinstance(args, str) or isinstance(inputs, str) or not args or not inputs:
        raise ValueError("args and inputs must be lists that are not empty")
    if any(arg.partition("=")[0] in ("-o", "--output", "--slice") for arg in args):
        raise ValueError("run_files sets --output and --slice itself")
    context = spark.sparkContext
    count = context.defaultParallelism if slices is None else slices
    paths = [_local_path(path) for path in inputs]
    folder = Path(_local_path(output))
    with tempfile.TemporaryDirectory() as scratch:
        empty = Path(scratch, "empty")
        empty.touch()
        _check_on_driver(node, [*args, "--slice", f"1/{count}", "-o", f"{scratch}/part{suffix}", str(empty)])
    if folder.is_dir() and any(folder.iterdir()):
        raise FileExistsError(f"{folder} already holds files")

    attempts = folder / "_temporary"
    attempts.mkdir(parents=True)
    names = [f"part-{index:05}{suffix}" for index in range(count)]

    def run_slice(index: int) -> str:
        # Only a whole part gets its name, and all attempts at it give the same bytes.
        part = Path(tempfile.mkdtemp(dir=attempts), names[index])
        command = _on_executor(node, [*args, "--slice", f"{index + 1}/{count}", "-o", str(part), *paths])
        result = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        # `check` exits with 1 if it has findings, and then still writes its part.
        if not part.exists():
            raise _failure(result.returncode, result.stderr)
        part.replace(folder / names[index])
        return _text_of(result.stderr)

    _send_to_executors(context)
    try:
        for messages in context.parallelize(range(count), count).map(run_slice).collect():
            for line in messages.splitlines():
                _log.warning("%s", line)
    finally:
        shutil.rmtree(attempts, ignore_errors=True)
    (folder / "_SUCCESS").touch()
    return [str(folder / name) for name in names]


def _exchange(process: subprocess.Popen[bytes], values: pa.BinaryArray) -> pa.BinaryArray:
    """Has the process code values of which none is null."""
    import pyarrow as pa

    stdin, stdout, stderr = cast("tuple[IO[bytes], ...]", (process.stdin, process.stdout, process.stderr))
    _, offsets, data = values.buffers()
    offsets_size = 4 * (len(values) + 1)
    try:
        for part in (_SIZES.pack(len(values), data.size), offsets.slice(4 * values.offset, offsets_size), data):
            stdin.write(part)
        stdin.flush()
        _, data_size = _SIZES.unpack(stdout.read(_SIZES.size))
        offsets, data = stdout.read(offsets_size), stdout.read(data_size)
        if len(offsets) + len(data) == offsets_size + data_size:
            return pa.Array.from_buffers(pa.binary(), len(values), [None, pa.py_buffer(offsets), pa.py_buffer(data)])
    except (BrokenPipeError, struct.error):
        # The process has ended, and its messages say why.
        pass
    messages = stderr.read()
    raise _failure(process.wait(), messages)


def _coded(process: subprocess.Popen[bytes], column: pa.Array) -> pa.Array:
    import pyarrow as pa
    import pyarrow.compute as pc

    if column.null_count == len(column):
        return column
    results = _exchange(process, column.drop_null().cast(pa.binary()))
    try:
        results = results.cast(column.type)
    except pa.ArrowInvalid:
        # As in the library's strings, what is not UTF-8 becomes U+FFFD.
        results = pa.array([value.decode(errors="replace") for value in results.to_pylist()], column.type)
    return pc.replace_with_mask(column, column.is_valid(), results) if column.null_count else results


def _places_of(df: DataFrame, name: str) -> list[int]:
    """Spark matches names in any letter case, unless it is told not to."""
    is_exact = str(df.sparkSession.conf.get("spark.sql.caseSensitive")).lower() == "true"
    return [
        i for i, other in enumerate(df.columns) if other == name or (not is_exact and other.lower() == name.lower())
    ]


def _expect_arrow() -> None:
    missing = [module for module in ("pandas", "pyarrow") if importlib.util.find_spec(module) is None]
    if missing:
        raise ImportError(f"with_column needs {' and '.join(missing)} on the driver and the executors")


def with_column(
    df: DataFrame,
    name: str,
    *,
    source: str,
    command: str,
    options: Mapping[str, Any] | None = None,
    node: str = "node",
) -> DataFrame:
    """Adds or replaces the column `name`, with a command's result for each value of the column `source`.

    The options are those of the library's `createCoder`. A null stays a null, and a binary column stays binary.
    """
    _expect_arrow()
    sources = _places_of(df, source)
    if not sources:
        raise KeyError(f"there is no column {source}; the columns are {', '.join(df.columns)}")
    if len(sources) > 1:
        raise ValueError(f"{len(sources)} columns have the name {source}")
    kind = df.schema.fields[sources[0]].dataType
    if not isinstance(kind, (StringType, BinaryType)):
        raise TypeError(f"the column {source} must be a string or binary, not {kind.simpleString()}")
    chosen = dict(options or {})
    # A binary column can hold any bytes, so it is decoded exactly, unless an option says that it holds text.
    if isinstance(kind, BinaryType) and command == "decode" and not chosen.keys() & {"charset", "inputEncoding"}:
        chosen.setdefault("raw", True)
    args = ["--columns", command, json.dumps(chosen)]
    _check_on_driver(node, args)
    fields = list(df.schema.fields)
    places = _places_of(df, name) or [len(fields)]
    for place in places:
        fields[place : place + 1] = [StructField(name, kind)]
    # mapInArrow looks up every column by its name, which fails for one with a dot, and for two that are equal.
    plain = [f"c{place}" for place in range(len(fields))]
    schema = StructType([StructField(plain[i], f.dataType, f.nullable, f.metadata) for i, f in enumerate(fields)])

    def code_batches(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        import pyarrow as pa

        pipe = subprocess.PIPE
        with subprocess.Popen(_on_executor(node, args), stdin=pipe, stdout=pipe, stderr=pipe) as process:
            for batch in batches:
                columns = batch.columns
                coded = _coded(process, columns[sources[0]])
                for place in places:
                    columns[place : place + 1] = [coded]
                yield pa.RecordBatch.from_arrays(columns, plain)

    _send_to_executors(df.sparkSession.sparkContext)
    return df.toDF(*plain[: len(df.columns)]).mapInArrow(code_batches, schema).toDF(*(field.name for field in fields))
