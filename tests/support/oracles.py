"""The objective in exact fractions, solved with no code of the product's."""

from fractions import Fraction
from itertools import combinations

import networkx as nx


def exact(number):
    return Fraction(str(number))


class Problem:
    def __init__(self, g, reference, *, delta=None, epsilon=None, keep=(), exclude=(), penalty=0, weight="weight"):
        self.edges = [(u, v, exact(data[weight]) if weight else Fraction(1)) for u, v, data in g.edges(data=True)]
        self.degree = dict.fromkeys(g, Fraction(0))
        for u, v, w in self.edges:
            self.degree[u] += w
            self.degree[v] += w
        self.keep, self.exclude, self.penalty = set(keep), set(exclude), exact(penalty)
        self.reference = set(reference) | self.keep
        inside, total = self.volume(self.reference), self.volume(g)
        self.valid = 0 < 2 * inside <= total
        if self.valid:
            self.floor = inside / (total - inside)
            given = exact(0.1 if epsilon is None else epsilon)
            self.epsilon = max(self.floor, given) if delta is None else self.floor + exact(delta)

    def volume(self, nodes):
        return sum(self.degree[node] for node in nodes)

    def cut(self, nodes):
        nodes = set(nodes)
        return sum(w for u, v, w in self.edges if (u in nodes) != (v in nodes))

    def conductance(self, nodes):
        return self.cut(nodes) / min(self.volume(nodes), self.volume(self.degree) - self.volume(nodes))

    def denominator(self, nodes):
        nodes, reference = set(nodes), self.reference
        outside, dropped = self.volume(nodes - reference), self.volume(reference - nodes)
        return self.volume(nodes & reference) - self.epsilon * outside - self.penalty * dropped

    def score(self, nodes):
        return self.cut(nodes) / self.denominator(nodes)

    def feasible(self):
        free = [node for node in self.degree if node not in self.keep | self.exclude]
        for size in range(len(free) + 1):
            for nodes in combinations(free, size):
                if self.denominator(members := {*nodes, *self.keep}) > 0:
                    yield members

    def rank(self, nodes):
        """The best set has the least score, then the largest denominator, then the fewest nodes."""
        return self.score(nodes), -self.denominator(nodes), len(nodes)

    def least_gap(self, alpha):
        """The least cut(S) − α·denominator(S), by a minimum cut of the whole graph. Below 0 if a set beats α."""
        network = nx.DiGraph()
        for u, v, w in self.edges:
            for tail, head in ((u, v), (v, u)) if u != v else ():
                network.add_edge(tail, head, capacity=w + network.get_edge_data(tail, head, {}).get("capacity", 0))
        for node, degree in self.degree.items():
            if node in self.keep:
                network.add_edge("source", node)
            elif node in self.exclude:
                network.add_edge(node, "sink")
            elif node in self.reference:
                network.add_edge("source", node, capacity=alpha * (1 + self.penalty) * degree)
            else:
                network.add_edge(node, "sink", capacity=alpha * self.epsilon * degree)
        always_dropped = alpha * (1 + self.penalty) * self.volume(self.reference & self.exclude)
        return nx.minimum_cut_value(network, "source", "sink") + always_dropped - alpha * self.volume(self.reference)
