import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import netbrace
from tests.support.cases import Case, new_links, scatter
from tests.support.oracles import count_paths, is_valid


@given(st.integers(0, 10**6), st.sampled_from(["links", "sites"]))
def test_agrees_with_networkx_and_its_cuts_separate(seed, disjoint):
    rng = random.Random(seed)
    size = rng.randint(2, 8)
    level = [rng.randint(0, 3) for _ in range(size)]
    case = Case(scatter(size, seed), level, demands={(0, 1): rng.randint(1, 3)}, disjoint=disjoint)
    links = Counter(rng.choices(case.pairs, k=rng.randint(0, 3 * size)))
    verdict = netbrace.verify(case.problem(), list(links.elements()))
    assert verdict.ok == is_valid(case, links)
    for violation in verdict.violations:
        u, v = map(int, violation.sites)
        assert violation.has == count_paths(size, links, u, v, disjoint) < violation.needs
        assert violation.has == len(violation.cut_links) + len(violation.cut_sites)
        left = links - Counter(tuple(map(int, pair)) for pair in violation.cut_links)
        left = {
            pair: n
            for pair, n in left.items()
            if not set(map(str, pair)) & set(violation.cut_sites)
        }
        assert count_paths(size, left, u, v) == 0


def test_rejects_a_tight_design_with_any_link_removed():
    problem = Case(scatter(12, 0), [3] * 12, None, [3] * 12).problem()
    links = Counter(new_links(netbrace.solve(problem, method="approx")))
    assert netbrace.verify(problem, list(links.elements())).ok
    for pair in links:
        assert not netbrace.verify(problem, list((links - Counter([pair])).elements())).ok


def test_names_the_sites_their_paths_and_the_cut():
    problem = netbrace.Problem.from_points(scatter(4, 0), names="abcd", demands=[("a", "d", 2)])
    (violation,) = netbrace.verify(problem, [("a", "b", 2), ("b", "c"), ("c", "d", 2)]).violations
    assert violation.message == "a and d have 1 path and need 2: losing b - c separates them"


@pytest.mark.parametrize(
    ("options", "rule"),
    [
        ({"max_degree": 1}, "max_degree"),
        ({"min_degree": 3}, "min_degree"),
        ({"max_parallel": 1}, "max_parallel"),
        ({"forbid": [(0, 1)]}, "buildable"),
        ({"max_length": 4.9}, "buildable"),
    ],
)
def test_each_rule(options, rule):
    problem = netbrace.Problem.from_points([(0, 0), (3, 4)], **options)
    assert {each.rule for each in netbrace.verify(problem, [(0, 1, 2)]).violations} == {rule}
