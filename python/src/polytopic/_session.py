"""Adds the jar, and the libraries that fit the Spark version, to a session before it starts."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, TypeVar

import pyspark
from pyspark.sql import SparkSession

from polytopic._errors import PolytopicError

JAR = Path(__file__).resolve().with_name("polytopic-bundle.jar")
TABLE_FORMATS = ("iceberg", "delta")

_JARS = "spark.jars"
_PACKAGES = "spark.jars.packages"
_EXTENSIONS = "spark.sql.extensions"
_SESSION_CATALOG = "spark.sql.catalog.spark_catalog"
_SERVER_TRACES = "spark.sql.connect.serverStacktrace.enabled"
_SUBMIT_ARGUMENTS = "PYSPARK_SUBMIT_ARGS"
FLAGS = {"--jars": _JARS, "--packages": _PACKAGES}

# By table format and Spark's release.
_LIBRARIES = {
    ("iceberg", "3.5"): "org.apache.iceberg:iceberg-spark-runtime-3.5_{scala}:1.12.0",
    ("iceberg", "4.0"): "org.apache.iceberg:iceberg-spark-runtime-4.0_{scala}:1.12.0",
    ("iceberg", "4.1"): "org.apache.iceberg:iceberg-spark-runtime-4.1_{scala}:1.12.0",
    ("delta", "3.5"): "io.delta:delta-spark_{scala}:3.3.2",
    ("delta", "4.0"): "io.delta:delta-spark_4.0_{scala}:4.1.0",
    ("delta", "4.1"): "io.delta:delta-spark_4.1_{scala}:4.1.0",
}

Builder = TypeVar("Builder", bound=SparkSession.Builder)


def configure(builder: Builder, *, table_format: Literal["iceberg", "delta"] | None = None) -> Builder:
    """Adds Polytopic's jar, its SQL extension and this Spark's Kafka connector to a builder, and gives it back.

    Call it after the builder's other settings. It keeps your own jars, packages and extensions, also those of
    ``spark-defaults.conf`` and ``PYSPARK_SUBMIT_ARGS``, and adds no library that is among them. Spark downloads the
    others when it starts.

    A Spark that runs already takes no jar. Start ``spark-submit``, ``pyspark`` or a Spark Connect server with the flags
    that ``python -m polytopic`` prints.

    :param table_format: also adds this library, for :func:`ingest`. An Iceberg catalog among the settings implies it
    :raises PolytopicError: if this Spark is older than 3.5, or has no library of the table format
    """
    own = {name: str(value) for name, value in builder._options.items()}
    remote = own.get("spark.remote", os.environ.get("SPARK_REMOTE", ""))
    if remote.startswith("sc://") or getattr(builder, "_channel_builder", None):
        added = {}
    elif "PYSPARK_GATEWAY_PORT" in os.environ:
        added = _extensions_for(_submitted() | own, table_format)
    else:
        arguments = shlex.split(os.environ.get(_SUBMIT_ARGUMENTS, ""))
        added = settings_for(launch_settings(own, arguments), table_format)
        _update_arguments(arguments, added)
    # Spark Connect would append the server's stack trace to every error.
    for name, value in ({_SERVER_TRACES: own.get(_SERVER_TRACES, "false")} | added).items():
        builder.config(name, value)
    return builder


def settings_for(settings: Mapping[str, str], table_format: str | None) -> dict[str, str]:
    """The settings to start Spark with, which merge Polytopic's with the user's."""
    installed = [jar.name for jar in (_spark_home() / "jars").glob("*.jar")]
    scala, version = _versions(installed)
    release = ".".join(version.split(".")[:2])
    if tuple(int(number) for number in release.split(".")) < (3, 5):
        raise PolytopicError(f"Polytopic needs Spark 3.5 or later, found {version}")
    present = " ".join(
        installed + [settings.get(name, "") for name in (_JARS, _PACKAGES, "spark.driver.extraClassPath")]
    )
    if table_format is None and any(value.startswith("org.apache.iceberg.") for value in settings.values()):
        table_format = "iceberg"
    extensions = _extensions_for(settings, table_format)

    packages = []
    if "spark-sql-kafka-0-10" not in present:
        packages.append(f"org.apache.spark:spark-sql-kafka-0-10_{scala}:{version}")
    remote = settings.get("spark.remote", os.environ.get("SPARK_REMOTE"))
    if remote and release == "3.5" and "spark-connect" not in present:
        packages.append(f"org.apache.spark:spark-connect_{scala}:{version}")
    if table_format and f"{table_format}-spark" not in present:
        if (table_format, release) not in _LIBRARIES:
            raise PolytopicError(
                f"no library of {table_format} is known for Spark {version}; use Spark 3.5 to 4.1,"
                f" or add one to {_PACKAGES} yourself"
            )
        packages.append(_LIBRARIES[table_format, release].format(scala=scala))
    jars = [] if JAR.stem in present else [JAR.as_uri()]
    lists = {_JARS: _joined(settings.get(_JARS), *jars), _PACKAGES: _joined(settings.get(_PACKAGES), *packages)}
    return {name: value for name, value in lists.items() if value} | extensions


def _extensions_for(settings: Mapping[str, str], table_format: str | None) -> dict[str, str]:
    if table_format not in (None, *TABLE_FORMATS):
        raise PolytopicError(f"table_format must be iceberg or delta, found {table_format!r}")
    extensions = _joined(settings.get(_EXTENSIONS), "dev.polytopic.spark.PolytopicExtensions")
    if table_format != "delta":
        return {_EXTENSIONS: extensions}
    return {
        _EXTENSIONS: _joined(extensions, "io.delta.sql.DeltaSparkSessionExtension"),
        _SESSION_CATALOG: settings.get(_SESSION_CATALOG, "org.apache.spark.sql.delta.catalog.DeltaCatalog"),
    }


def _joined(*lists: str | None) -> str:
    entries = (entry.strip() for entries in lists for entry in (entries or "").split(","))
    return ",".join(dict.fromkeys(filter(None, entries)))


def _spark_home() -> Path:
    return Path(os.environ.get("SPARK_HOME") or Path(pyspark.__file__).parent)


def _versions(jars: list[str]) -> tuple[str, str]:
    """Scala's and Spark's versions, from the jars' names: SPARK_HOME may hold another Spark than PySpark's own."""
    for jar in jars:
        if core := re.fullmatch(r"spark-core_(\d\.\d+)-(\d+\.\d+\.\d+(?:-preview\d*)?).*\.jar", jar):
            return core[1], core[2]
    return "2.12" if pyspark.__version__.startswith("3.") else "2.13", pyspark.__version__


def _submitted() -> dict[str, str]:
    """The settings of the spark-submit that has started this process."""
    pyspark.SparkContext._ensure_initialized()
    return dict(pyspark.SparkConf().getAll())


def launch_settings(own: dict[str, str], arguments: list[str]) -> dict[str, str]:
    """The settings that PySpark would start Spark with. A list has the entries of every source that sets it."""
    flagged = {name: value for _, name, value in _settings_among(arguments)}
    file = flagged.get("--properties-file")
    folder = Path(os.environ.get("SPARK_CONF_DIR") or _spark_home() / "conf")
    sources = [_properties(Path(file) if file else folder / "spark-defaults.conf"), flagged, own]
    lists = {name: _joined(*(source.get(name) for source in sources)) for name in (_JARS, _PACKAGES, _EXTENSIONS)}
    return sources[0] | flagged | own | lists


def _properties(file: Path) -> dict[str, str]:
    text = re.sub(r"\\\n\s*", "", file.read_text(encoding="utf-8", errors="replace")) if file.is_file() else ""
    lines = re.findall(r"^[ \t]*([^#!\s=:]+)[ \t]*[=: \t][ \t]*(.*?)[ \t]*$", text, re.MULTILINE)
    return {name: re.sub(r"\\(.)", r"\1", value) for name, value in lines}


def _settings_among(arguments: list[str]) -> list[tuple[int, str, str]]:
    """For each flag of spark-submit: the index of the word that ends in its value, its setting, and the value."""
    found = []
    for index, word in enumerate(arguments):
        flag, equals, value = word.partition("=")
        if not flag.startswith("-") or (not equals and index + 1 == len(arguments)):
            continue
        end, value = (index, value) if equals else (index + 1, arguments[index + 1])
        name, _, value = value.partition("=") if flag in ("--conf", "-c") else (FLAGS.get(flag, flag), "", value)
        found.append((end, name, value))
    return found


def _update_arguments(arguments: list[str], settings: Mapping[str, str]) -> None:
    """A flag of PYSPARK_SUBMIT_ARGS overrules the builder, so it must hold the whole list too."""
    updated = list(arguments)
    for index, name, value in _settings_among(arguments):
        if name in settings:
            updated[index] = updated[index].removesuffix(value) + settings[name]
    if updated != arguments:
        os.environ[_SUBMIT_ARGUMENTS] = shlex.join(updated)
