"""Turns Python arguments into string options. The jar validates them."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from datetime import datetime, timezone
from typing import Union

Model = Union[str, "os.PathLike[str]", Mapping[str, object]]


def texts(options: Mapping[str, object]) -> dict[str, str]:
    """The options that are not None."""
    return {name: _text(value) for name, value in options.items() if value is not None}


def of_topics(
    model: Model | None, topic: str | None, bootstrap_servers: str | None, options: Mapping[str, object]
) -> dict[str, str]:
    """The options of the data source."""
    if isinstance(model, (str, os.PathLike)) and os.path.isfile(model):
        # The JVM may have another working folder.
        model = os.path.abspath(model)
    return texts(options) | texts({"model": model, "topic": topic, "kafka.bootstrap.servers": bootstrap_servers})


def _text(value: object) -> str:
    if isinstance(value, (bool, Mapping, list, tuple)):
        return json.dumps(value, ensure_ascii=False, default=_within_json)
    if isinstance(value, datetime):
        # One without a zone is in the local one, as in PySpark.
        return value.astimezone(timezone.utc).isoformat()
    return os.fspath(value) if isinstance(value, os.PathLike) else str(value)


def _within_json(value: object) -> object:
    return dict(value) if isinstance(value, Mapping) else _text(value)
