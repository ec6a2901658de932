"""Plots, and the HTML page in a real browser."""

import os
import shutil
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from sketchdb import simulate
from tests.helpers import AWKWARD_NAMES, EXAMPLE, read_matrix, require

MARKUP = ["<img src=x onerror=alert(1)>", "<!--<script>", "&amp; $x^2$", "__proto__"]


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    require(program and driver, "the Debian packages chromium and chromium-driver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = "headless disable-gpu disable-dev-shm-usage disable-background-networking"
    for flag in [*flags.split(), "disable-component-update", "window-size=1400,1000"]:
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:  # Chromium does not start as root otherwise.
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as running:
        yield running


@pytest.fixture
def show(cli, browser):
    def run(*words):
        cli("report", *words, "-o", "page.html")
        browser.get(Path("page.html").resolve().as_uri())

    yield run
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def each(browser, selector, expression="node.textContent"):
    script = f"return [...document.querySelectorAll(arguments[0])].map((node) => {expression})"
    return browser.execute_script(script, selector)


def awkward_genomes(names):
    Path("genomes").mkdir()
    for name, path in zip(names, sorted(EXAMPLE.iterdir()) * 2, strict=False):
        shutil.copy(path, f"genomes/{name}.fa")
    return "genomes"


def test_the_page_shows_what_the_commands_compute(cli, show, browser):
    show(EXAMPLE)
    square = read_matrix(cli("dist", EXAMPLE).stdout)
    names = sorted({a for a, _ in square})
    assert sorted(each(browser, ".leaf text")) == names
    assert len(each(browser, "#tree .support")) == 7
    closest = [min((d, b) for (a, b), d in square.items() if a == name != b) for name in names]
    assert each(browser, "#relatives td:nth-child(2)") == [f"{b}{d:.3g}" for d, b in closest]
    assert not browser.find_element(By.ID, "auto").is_displayed()
    webdriver.ActionChains(browser).move_to_element(browser.find_element(By.ID, "heat")).perform()
    pair, value = browser.find_element(By.ID, "cell").text.split(": ")
    assert float(value) == pytest.approx(square[tuple(pair.split(" and "))], rel=0.01)


def test_auto_adds_its_curve_and_warnings(show, browser):
    show(EXAMPLE, "--auto", "--budget", 30)
    assert len(each(browser, "#curve polyline")) == 2
    assert "the budget is spent" in browser.find_element(By.ID, "summary").text
    assert "Uncertain branch" in browser.find_element(By.ID, "warnings").text
    assert each(browser, "#tree path.doubtful")


def test_names_and_metadata_stay_text(show, browser):
    names = [*MARKUP, *AWKWARD_NAMES]
    Path("facts.csv").write_text("name,</script><b>\n007,</script><b>bold\n")
    show(awkward_genomes(names), "--metadata", "facts.csv")
    assert sorted(each(browser, ".leaf text")) == sorted(names)
    assert each(browser, "#legend span") == ["</script><b>bold"]
    assert each(browser, "img, b") == []


def test_500_leaves_can_be_read_searched_and_coloured(show, browser):
    simulate("many", genomes=500, length=1000)
    rows = (f"genome{n:03},{'odd' if n % 2 else 'even'},{n}\n" for n in range(1, 501))
    Path("facts.csv").write_text("name,kind,year\n" + "".join(rows))
    show("many", "--metadata", "facts.csv", "--color-by", "kind", "--support", 0)
    boxes = each(browser, ".leaf text", "node.getBoundingClientRect().toJSON()")
    assert len(boxes) == 500
    assert all(above["bottom"] <= below["top"] + 1 for above, below in pairwise(boxes))
    assert min(box["height"] for box in boxes) >= 11
    assert len(set(each(browser, ".leaf circle", "node.getAttribute('fill')"))) == 2
    Select(browser.find_element(By.ID, "color-by")).select_by_value("year")
    assert len(set(each(browser, ".leaf circle", "node.getAttribute('fill')"))) > 100
    browser.find_element(By.ID, "search").send_keys("GENOME47")
    assert sorted(each(browser, ".match text")) == [f"genome47{n}" for n in range(10)]
    assert len(each(browser, "#relatives tr:not([hidden])")) == 10
    assert 0 < each(browser, ".match text", "node.getBoundingClientRect().top")[0] < 1000


@pytest.mark.parametrize("size", [1, 2])
def test_the_smallest_reports_and_plots(cli, show, browser, size):
    genomes = sorted(EXAMPLE.iterdir())[:size]
    show(*genomes, "--auto")
    assert len(each(browser, ".leaf")) == size
    for command in ("tree", "dist"):
        cli(command, *genomes, "--plot", "plot.png")


@pytest.mark.parametrize("command", ["tree", "dist"])
def test_plots_are_of_their_kind_and_keep_names(cli, command):
    folder = awkward_genomes(MARKUP)
    for suffix, start in [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]:
        assert cli(command, folder, "--plot", f"plot.{suffix}").stdout
        assert Path(f"plot.{suffix}").read_bytes().startswith(start)
    assert set(MARKUP) <= set(ElementTree.parse("plot.svg").getroot().itertext())
    cli(command, folder, "--plot", "plot.jpg", status=2)


def test_a_heat_map_puts_relatives_side_by_side(cli):
    Path("true.nwk").write_text("((a:0.001,c:0.001):0.02,(b:0.001,d:0.001):0.02);")
    simulate("genomes", tree="true.nwk", length=5000)
    cli("dist", "genomes", "--plot", "plot.svg")
    texts = [
        text for text in ElementTree.parse("plot.svg").getroot().itertext() if text in set("abcd")
    ]
    assert set(texts[:2]) in ({"a", "c"}, {"b", "d"})
