"""Against the real programs, and files that other programs wrote, on real genomes."""

import json
from pathlib import Path

import pytest
from skbio import TreeNode

import sketchdb
from sketchdb.formats.newick import read_newick
from tests.helpers import AWKWARD_NAMES, EXAMPLE, counts, output_of, read_rows, stored

SPECIES = {"E.Coli": 2, "H.Pylori": 5, "S.Aureus": 5, "V.Cholerae": 4, "kleborate": 4}


@pytest.mark.parametrize("k", [21, 31])
def test_bottomk_equals_mash(db, mash, bacteria, plain_bacteria, fish, tmp_path, k):
    output_of(
        mash, "sketch", "-p", 2, "-k", k, "-s", 2000, "-o", tmp_path / "m", *plain_bacteria, *fish
    )
    theirs = json.loads(output_of(mash, "info", "-d", tmp_path / "m.msh"))["sketches"]
    db.add(bacteria + fish, "bottomk:size=2000", k=k)
    ours = {name: sorted(sketch) for name, sketch in stored(db).items()}
    assert ours == {Path(each["name"]).stem: each["hashes"] for each in theirs}
    lengths = dict(
        zip(*db.sql("SELECT name, length FROM genomes").to_pydict().values(), strict=True)
    )
    assert lengths == {Path(each["name"]).stem: each["length"] for each in theirs}


def test_frac_equals_sourmash_with_counts(db, sourmash, bacteria, fish, reads, tmp_path):
    paths = [bacteria[4], bacteria[6], fish[0], reads]
    db.add(paths, ["frac:scaled=100,k=21", "frac:scaled=100,k=31"])
    settings = "k=21,k=31,scaled=100,abund"
    signatures = json.loads(output_of(sourmash, "sketch", "dna", "-p", settings, "-o", "-", *paths))
    theirs = {21: {}, 31: {}}
    for signature in signatures:
        for each in signature["signatures"]:
            name = Path(signature["filename"]).name.split(".")[0]
            theirs[each["ksize"]][name] = dict(zip(each["mins"], each["abundances"], strict=True))
    for k in theirs:
        assert len(theirs[k]) == 4
        assert stored(db, f"frac:scaled=100,k={k}") == theirs[k]


@pytest.mark.parametrize("algorithm", ["mgh", "amgh"])
@pytest.mark.parametrize("name", ["NC_009057", "NC_013663"])
def test_maxgeom_equals_the_authors_files(db, shared, name, algorithm):
    lines = (shared / "kmer_sketch" / f"{name}.{algorithm}.sketch").read_text().splitlines()
    rows = [line.split(",") for line in lines if not line.startswith("#")]
    db.add(shared / "fish_mito" / "genomes" / f"{name}.fasta", algorithm)
    assert stored(db) == {name: {int(value): int(count) for _, value, _, count in rows}}


@pytest.mark.parametrize(
    ("spec", "sizes", "shared_hashes", "union"),
    [
        ("exact", [16606, 16607], 5594, 27619),
        ("mgh:b=90", [763, 754], 176, 834),
        ("amgh:alpha=0.45", [257, 248], 72, 332),
        ("bottomk:size=1000", [1000, 1000], 219, 1000),
    ],
)
def test_union_gives_the_published_values(db, fish, spec, sizes, shared_hashes, union):
    db.add([path for path in fish if path.stem in ("NC_009057", "NC_013663")], spec)
    ((both, a, b),) = counts(db.pairs(estimator="union").read_all()).values()
    assert (both, a + b - both) == (shared_hashes, union)
    assert db.sql("SELECT size FROM sketches").column(0).to_pylist() == sizes


@pytest.mark.parametrize(("k", "size"), [(21, 1000), (31, 20_000)])
def test_union_gives_mashs_distances_to_the_digit(cli, mash, plain_bacteria, fish, k, size):
    paths = sorted(plain_bacteria + fish, key=lambda path: path.stem)
    output_of(mash, "sketch", "-p", 2, "-k", k, "-s", size, "-o", "m", *paths)
    theirs = {
        (Path(a).stem, Path(b).stem): (distance, share)
        for a, b, distance, _, share in read_rows(output_of(mash, "dist", "m.msh", "m.msh"))
    }
    cli("add", "db", *paths, "-m", f"bottomk:size={size}", "-k", k)
    rows = read_rows(cli("dist", "db", "--estimator", "union", "--format", "pairs").stdout)[1:]
    assert len(rows) == 45 * 44 // 2
    for a, b, both, size_a, size_b, distance in rows:
        union = int(size_a) + int(size_b) - int(both)
        assert (f"{float(distance):g}", f"{both}/{union}") == theirs[a, b]
    triangle = output_of(mash, "triangle", "m.msh")
    for path in paths:
        triangle = triangle.replace(str(path), path.stem)
    assert cli("dist", "db", "--estimator", "union", "--format", "triangle").stdout == triangle


@pytest.mark.parametrize("kind", ["phylip", "triangle"])
def test_quicktree_builds_our_tree_from_our_matrix(cli, quicktree, fish, kind):
    cli("add", "db", *fish)
    cli("dist", "db", "--format", kind, "-o", "matrix")
    cli("tree", "db", "-o", "ours.nwk")
    Path("theirs.nwk").write_text(output_of(quicktree, "-in", "m", "matrix"))
    ours, theirs = read_newick("ours.nwk"), read_newick("theirs.nwk")
    assert theirs.subset() == ours.subset() == {path.stem for path in fish}
    assert ours.compare_rfd(theirs, rooted=False) == 0


def test_quicktree_reads_any_names(cli, quicktree):
    names = [*AWKWARD_NAMES, "two_words", "é" * 200, "é" * 201]
    with sketchdb.connect("db") as db:
        for name in names:
            db.add(EXAMPLE / "genome01.fasta", name=name)
    assert "'two words' is two_words_2" in cli("dist", "db", "-o", "matrix.phy").stderr
    tree = TreeNode.read(
        [output_of(quicktree, "-in", "m", "matrix.phy")], convert_underscores=False
    )
    written = {line.split()[0] for line in Path("matrix.phy").read_text().splitlines()[1:]}
    assert tree.subset() == written
    assert len(written) == len(names)


def test_each_bacterial_species_is_a_clade(cli, bacteria):
    cli("add", "db", *bacteria)
    cli("tree", "db", "-o", "tree.nwk")
    tree = read_newick("tree.nwk")
    sides = {node.subset(include_self=True) for node in tree.traverse()}
    for species, size in SPECIES.items():
        members = frozenset(path.name.split(".")[0] for path in bacteria if species in path.parts)
        assert len(members) == size
        assert members in sides or tree.subset() - members in sides


def test_fish_trees_are_as_far_from_the_reference_as_published(db, shared, fish):
    reference = read_newick(str(shared / "fish_mito" / "reference.nwk"))
    db.add(fish, ["exact", "bottomk:size=1000"])
    assert db.tree(method="exact").compare_rfd(reference, rooted=False) == 4
    assert db.tree(method="bottomk", estimator="union").compare_rfd(reference, rooted=False) == 10
