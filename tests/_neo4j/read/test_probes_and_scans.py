"""How much a probe or a scan examines."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from neo4j_simplelocal._neo4j.read import probes, scan

PLENTY = 10**9


def limits(examined, stored_counts, reads_left=PLENTY):
    return probes.next_limits(np.array(examined), np.array(stored_counts), reads_left).tolist()


def test_a_first_probe_is_wide_unless_the_nodes_are_many_or_the_budget_is_small():
    assert limits([0], [0]) == [512]
    assert limits([0] * 100, [0] * 100) == [128] * 100
    assert limits([0] * 5000, [0] * 5000) == [32] * 5000
    assert limits([0, 0], [0, 0], reads_left=300) == [64, 64]


def test_a_hub_is_probed_four_times_as_far_until_that_is_its_whole_row():
    assert limits([512, 512, 512, 32], [10**6, 2049, 2048, 10**6]) == [2048, 2048, probes.WHOLE_ROW, 512]


@given(st.floats(1, 1e15))
def test_a_scans_limit_is_rounded_up_by_at_most_a_quarter(limit):
    assert limit <= scan.rounded_up(limit) <= 1.25 * np.ceil(limit)


def test_scans_have_four_limits_for_each_doubling():
    assert {scan.rounded_up(limit) for limit in range(1025, 2049)} == {1280, 1536, 1792, 2048}


def test_a_scan_that_falls_short_is_followed_by_a_longer_one_within_bounds():
    assert scan.next_limit(100, weight=499, volume=1000) == 200
    assert 1000 <= scan.next_limit(100, weight=50, volume=1000) <= 1200
    assert scan.next_limit(100, weight=1e-9, volume=1000) == 6400
    assert scan.next_limit(100, weight=0, volume=1000) == 800
