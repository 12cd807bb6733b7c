import contextlib

import pytest


@pytest.fixture
def graph(tmp_path):
    from support.ros import Graph

    with contextlib.closing(Graph(tmp_path)) as graph:
        yield graph
