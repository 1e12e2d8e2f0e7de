"""Reading GraphML, GEXF, GML and Pajek, against igraph's readers in C. igraph has none for GEXF."""

import tempfile
from pathlib import Path

import numpy as np

import densest
from harness import agree, baseline, cost, isolated, memory, once

EDGES = 300_000


def graphml(n, edges):
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    yield '<key id="d0" for="edge" attr.name="weight" attr.type="double"/>\n<graph edgedefault="undirected">'
    yield from (f'  <node id="n{vertex}"/>' for vertex in range(n))
    for u, v, weight in edges:
        data = f'>\n    <data key="d0">{weight}</data>\n  </edge>' if weight else "/>"
        yield f'  <edge source="n{u}" target="n{v}"{data}'
    yield "</graph>\n</graphml>"


def gexf(n, edges):
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph><nodes>'
    yield from (f'  <node id="{vertex}" label="n{vertex}"/>' for vertex in range(n))
    yield "</nodes><edges>"
    for row, (u, v, weight) in enumerate(edges):
        yield f'  <edge id="{row}" source="{u}" target="{v}"' + (f' weight="{weight}"/>' if weight else "/>")
    yield "</edges></graph></gexf>"


def gml(n, edges):
    yield "graph ["
    yield from (f'  node [\n    id {vertex}\n    label "n{vertex}"\n  ]' for vertex in range(n))
    for u, v, weight in edges:
        yield f"  edge [\n    source {u}\n    target {v}\n" + (f"    weight {weight}\n  ]" if weight else "  ]")
    yield "]"


def pajek(n, edges):
    yield f"*Vertices {n}"
    yield from (f'{vertex + 1} "n{vertex}"' for vertex in range(n))
    yield "*Edges"
    yield from (f"{u + 1} {v + 1}" + (f" {weight}" if weight else "") for u, v, weight in edges)


def our_reading(path, weighted):
    runs = [once(lambda: densest.read(path, weight=weighted).m) for _ in range(3)]
    return min(runs)


def igraph_reading(path):
    import igraph

    return min(once(lambda: igraph.Graph.Read(str(path), path.suffix[1:]).ecount()) for _ in range(3))


def _compare(title, ours, theirs):
    pairs = baseline().power_law(EDGES, 1)
    weights = (np.random.default_rng(1).integers(1, 1000, len(pairs)) / 100).tolist()
    for weighted in (False, True):
        edges = [(u, v, weighted and weight) for (u, v), weight in zip(pairs.tolist(), weights, strict=True)]
        with tempfile.TemporaryDirectory() as folder:
            paths = {write: Path(folder, f"graph.{write.__name__}") for write in (ours, theirs)}
            for write, path in paths.items():
                path.write_text("\n".join(write(int(pairs.max()) + 1, edges)) + "\n")
            (seconds, m), peak = isolated(our_reading, paths[ours], weighted)
            (rival, rival_m), _ = isolated(igraph_reading, paths[theirs])
        name = f"{title}, {len(pairs):,} {'weighted ' * weighted}edges"
        agree(m, rival_m, name)
        yield cost(f"{name}: over igraph", seconds, rival, 4)
        yield memory(name, peak, 0.25)


def graphml_file(_):
    return _compare("GraphML", graphml, graphml)


def gexf_file(_):
    return _compare("GEXF", gexf, graphml)


def gml_file(_):
    return _compare("GML", gml, gml)


def pajek_file(_):
    return _compare("Pajek", pajek, pajek)


PARTS = [graphml_file, gexf_file, gml_file, pajek_file]
