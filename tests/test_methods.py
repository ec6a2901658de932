import pytest

from sketchdb import SketchdbError, UsageError
from sketchdb.sketches.choosing import method_to_compare, methods_to_add
from sketchdb.sketches.methods import Method, Request


def methods(*specs):
    return [Method.parse(spec) for spec in specs]


@pytest.mark.parametrize(
    ("given", "full"),
    [
        ("bottomk", "bottomk:size=10000,k=21,seed=42,canonical=true,alphabet=dna"),
        ("MGH: k=31, b=5", "mgh:b=5,k=31,seed=42,canonical=true,alphabet=dna"),
        ("amgh:gamma=2.0", "amgh:alpha=0.45,gamma=2,k=21,seed=42,canonical=true,alphabet=dna"),
        ("exact:canonical=False,seed=0", "exact:k=21,seed=0,canonical=false,alphabet=dna"),
    ],
)
def test_full_specs(given, full):
    assert Method.parse(given).spec == full
    assert Method.parse(full) == Method.parse(given) == Method.parse(str(Method.parse(given)))


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("minhash", "choose from bottomk"),
        ("frac:size=5", "choose from scaled"),
        ("bottomk:size=0", "from 1 to"),
        ("bottomk:size=1.5", "whole number"),
        ("bottomk:k=257", "from 1 to 256"),
        ("amgh:alpha=1", "between 0 and 1"),
        ("amgh:alpha=nan", "between 0 and 1"),
        ("mgh:b=1,b=2", "twice"),
        ("exact:canonical=maybe", "true or false"),
    ],
)
def test_bad_specs(spec, cause):
    with pytest.raises(UsageError, match=cause):
        Method.parse(spec)


def test_frac_limit_is_sourmashs():
    assert Method.parse("frac").scheme.buckets.high.tolist() == [18446744073709552]


@pytest.mark.parametrize(
    ("spec", "k", "meant"),
    [
        (None, None, "bottomk:size=500"),
        (None, 31, "frac:scaled=10,k=31"),
        ("bottomk", None, "bottomk:size=500"),
        ("frac", None, "frac:scaled=10,k=31"),
        ("mgh:b=9", None, "mgh:b=9"),
        ("mgh", 15, "mgh:b=9,k=15"),
        ("bottomk:size=20", None, "bottomk:size=20"),
        ("frac:scaled=50", None, "frac:scaled=50,k=31"),
    ],
)
def test_what_a_request_means_in_a_database(spec, k, meant):
    stored = methods("bottomk:size=500", "frac:scaled=10,k=31", "mgh:b=9", "mgh:b=9,k=15")
    assert method_to_compare(Request.parse(spec, k), stored, "db") == Method.parse(meant)


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("mgh", "fits several"),
        ("mgh:b=10", "sketchdb add db FILES -m mgh:b=10,k=21"),
        ("frac", "cannot give frac"),
    ],
)
def test_requests_that_a_database_cannot_meet(spec, cause):
    with pytest.raises(SketchdbError, match=cause):
        method_to_compare(Request.parse(spec), methods("mgh:b=9", "mgh:b=9,k=15"), "db")


def test_what_add_sketches():
    stored = methods("mgh:b=9,k=31", "frac:scaled=5,k=31")
    assert methods_to_add([], None, []) == methods("bottomk")
    assert methods_to_add([], None, stored) == stored
    assert methods_to_add(["mgh"], None, stored) == stored[:1]
    assert methods_to_add(["mgh:b=9", "exact:k=5"], 11, stored) == methods(
        "mgh:b=9,k=11", "exact:k=5"
    )
    assert methods_to_add(["exact", "mgh:b=3"], None, stored) == methods(
        "exact:k=31", "mgh:b=3,k=31"
    )
    assert methods_to_add([], 11, stored) == methods("mgh:b=9,k=11", "frac:scaled=5,k=11")
