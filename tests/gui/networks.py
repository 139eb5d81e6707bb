from surefoot import Problem


def town(**changes):
    """A square with a safe diagonal. From a to c, that diagonal is best, at 7."""
    return Problem.from_dict(
        {
            "solver": "orp",
            "params": {"source": "a", "target": "c"},
            "directed": False,
            "nodes": [
                {"id": "a", "x": 0, "y": 0},
                {"id": "b", "x": 100, "y": 0},
                {"id": "c", "x": 100, "y": 100},
                {"id": "d", "x": 0, "y": 100},
            ],
            "edges": [
                {"source": "a", "target": "b", "length": 3},
                {"source": "b", "target": "c", "length": 1},
                {"source": "c", "target": "d", "length": 12},
                {"source": "d", "target": "a", "length": 2},
                {"source": "a", "target": "c", "length": 7, "safe": True},
            ],
            **changes,
        }
    )


def lengths(window):
    return window.session.problem.edges["length"].to_list()


def ends(problem):
    return [problem.edge_name(edge) for edge in range(problem.edge_count)]
