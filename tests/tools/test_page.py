"""The page in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from sdt.bundled import SAMPLES
from support import oracle, sdt

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    oracle("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)


@pytest.fixture
def explore(browser, folder):
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    trouble = []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("request", lambda sent: sent.url.endswith("/page.html") or trouble.append(sent.url))

    def opened(grammar, text, input="", status=0):
        (folder / "source").write_text(text, "utf-8")
        assert (
            sdt("explore", grammar, "source", "-o", "page.html", stdin=input).returncode == status
        )
        page.goto((folder / "page.html").as_uri())
        return page

    yield opened
    page.close()
    assert trouble == []


def text(page, selector):
    return "".join(page.locator(selector).all_text_contents())


def test_stepping_holes_and_links(explore):
    page = explore("tiny_tm", "{ \U0001f600 } if x = 1 then write 22 end")
    while (
        not page.locator(".hole").count()
        or "JEQ" not in text(page, "#code .now")
        or "test" not in text(page, "#status")
    ):
        page.keyboard.press("e")
    assert text(page, "#source .now") == "x = 1" and text(page, "#source .ahead") == "then"
    page.keyboard.press("End")
    page.keyboard.press("Shift+E")
    page.keyboard.press("Shift+E")
    assert "filled" in text(page, "#code .now") and not page.locator(".hole").count()
    page.click("#back")
    assert page.locator(".hole").count() == 1
    page.hover("#code .row:has-text('OUT')")
    assert text(page, "#source .linked") == "write 22"
    assert text(page, "#actions .linked").strip() == 'emit("OUT", AC)'
    page.hover("#source [data-at]:has-text('22')")
    assert text(page, "#code .linked").endswith("LDC 0,22")
    page.click("#source [data-at]:has-text('22')")
    assert text(page, "#status").startswith("Reduce atom → NUM") and "atom" in text(page, "#tree")
    page.keyboard.press("Home")
    page.keyboard.press(" ")
    page.wait_for_function("() => translation.time > 0")


def test_code_from_a_tree_is_linked_to_its_node(explore):
    page = explore("tiny_tree", "write 1;\nwrite 22 / 0")
    page.keyboard.press("End")
    page.hover("#code .row:has-text('DIV')")
    assert text(page, "#source .linked") == "22 / 0"
    page.hover("#source [data-at]:has-text('22')")
    assert text(page, "#code .linked").endswith("LDC 0,22")
    page.click("#show-run")
    page.locator("#scrub").fill("4")
    assert text(page, "#run-source .now") == "22"


def test_the_run_goes_both_ways(explore):
    page = explore("pascal_p", (SAMPLES / "tree.pas").read_text(), "5 3 0")
    page.click("#show-run")
    page.locator("#scrub").fill("40")
    before = text(page, "#run .pane")
    assert "insert" in text(page, "#frames")
    page.keyboard.press("End")
    assert text(page, "#output") == "   3   5\nmean 4.00\n"
    page.locator("#scrub").fill("40")
    assert text(page, "#run .pane") == before


def test_flow_graphs_and_a_run_that_is_cut(explore):
    page = explore("tiny_tac", "repeat x := x + 1 until x = 0")
    page.click("#show-flow")
    assert "t1 = x + 1" in text(page, "#flow-before") and "x = x + 1" in text(page, "#flow-after")
    page.click("#show-run")
    page.keyboard.press("End")
    assert "cut here, after 10,000 steps" in text(page, "#status")


def test_a_source_with_errors(explore):
    page = explore("tiny_tm", "write 1 + end", status=1)
    assert text(page, "#status") == "Stuck at 'end': expected ID, NUM, '('"
    assert page.locator("#show-run").is_hidden()


def test_conflicts_and_markup_as_text(explore, folder):
    attack = "</script><img src=x onerror=console.log(1)><!--"
    grammar = f"# {attack}\n%token T /[^+]+/\n%%\ne : e '+' e | T {{ emit($1) }} ;"
    (folder / "g.sdt").write_text(grammar)
    page = explore("g.sdt", attack)
    page.keyboard.press("End")
    assert all(attack in text(page, pane) for pane in ("#source", "#code", "#stack"))
    page.click("#show-grammar")
    assert "two parses" in text(page, "#conflicts") and not page.locator("img").count()


def test_a_narrow_window_does_not_scroll_sideways(explore):
    page = explore("tiny_tm", "write 1")
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
