import pytest

from tests.planning.placing.cases import check, placed, random_scenario


@pytest.mark.parametrize("seed", range(30))
def test_random_plans_keep_capacity_packs_stock_and_pairs(seed):
    check(placed(random_scenario(seed)))


@pytest.mark.parametrize("seed", range(100, 103))
def test_many_sites_keep_them_too(seed):
    check(placed(random_scenario(seed, sites=60)))
