import diffplug as dp
from diffplug.testing import check_plugin


def test_is_found_by_its_entry_point():
    assert "othmer_thakar" in [model.name for model in dp.models()]


def test_conforms():
    check_plugin("othmer_thakar")
