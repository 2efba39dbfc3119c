"""Extracts the message of an error from the Java stack trace around it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from pyspark.errors import IllegalArgumentException, PySparkException

_OURS = re.compile(r"\bdev\.polytopic\.[\w.$]+Exception\)?:? ")
_CAUSE = re.compile(r"^(?:Caused by)?: ", re.MULTILINE)
_TRACE = re.compile(r"\n\tat |\n+(?:JVM|Driver) stacktrace:| SQLSTATE: \w{5}|\n=== Streaming Query ===")
_NO_JAR = re.compile(
    r"DATA_SOURCE_NOT_FOUND.*polytopic|UNRESOLVED_ROUTINE.*`(?:try_)?(?:parse|serialize)_(?:column|topics)`"
)


class PolytopicError(Exception):
    """A wrong model or option, a server that cannot be used, or a bad message. ``__context__`` is Spark's own error."""


@contextmanager
def readable_errors() -> Iterator[None]:
    """Raises a :class:`PolytopicError`, with no Java stack trace, for a failure of Polytopic or of a Spark job.

    This package's functions do so by themselves. Use it around Spark's actions, which run later::

        with polytopic.readable_errors():
            query.awaitTermination()

    Any other error, such as Spark's for an unknown column, passes as it is.
    """
    try:
        yield
    except Exception as failure:
        words = _words_of(failure)
        if words is None:
            raise
        raise PolytopicError(_TRACE.split(words, maxsplit=1)[0].strip()) from None


def _words_of(failure: Exception) -> str | None:
    """The failure's text from where it starts to explain, or None if Spark's own is best."""
    # By its name, since a client of Spark Connect may have no Py4J.
    is_from_java = type(failure).__name__ == "Py4JJavaError"
    if not is_from_java and not isinstance(failure, PySparkException):
        return None
    text = str(failure)
    if _NO_JAR.search(text):
        return (
            "this Spark was started without Polytopic's jar or extension; pass the first session's builder to"
            " polytopic.configure, or start spark-submit, pyspark or the Spark Connect server with the flags that"
            " `python -m polytopic` prints"
        )
    if ours := _OURS.search(text):
        return text[ours.end() :]
    if isinstance(failure, IllegalArgumentException):
        return text
    return _CAUSE.split(text)[-1] if is_from_java else None
