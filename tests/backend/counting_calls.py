"""A pytest plugin for a run of NetworkX's tests: it writes down how often each of the backend's functions ran."""

import json
from collections import Counter
from pathlib import Path

from densest_networkx import _backend, _info

calls = Counter()


def counting(name, function):
    def counted(*args, **kwargs):
        calls[name] += 1
        return function(*args, **kwargs)

    return counted


def pytest_configure():
    for name in _info()["functions"]:
        setattr(_backend, name, counting(name, getattr(_backend, name)))


def pytest_sessionfinish():
    Path("calls.json").write_text(json.dumps(calls))
