import re
from pathlib import Path
from urllib.request import url2pathname

import pytest

from mechsynth import export


def assert_moves(page):
    page.locator("svg:has(animate)").first.scroll_into_view_if_needed()
    shapes = page.locator("svg path:has(animate)")
    poses = set()
    for _ in range(200):
        poses.add(shapes.evaluate_all("paths => paths.map(p => getComputedStyle(p).d).join()"))
        if len(poses) > 1:
            return
        page.wait_for_timeout(30)
    raise AssertionError(f"nothing moves on {page.url}")


def test_the_report_works_from_files(page, report):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto((report / "index.html").as_uri())
    links = page.locator(".contents a").evaluate_all("links => links.map(link => link.href)")
    assert len(links) == 17
    for link in [page.url, *links]:
        page.goto(link)
        prose = page.locator("body > :is(p, ul, ol, div.math)").all_inner_texts()
        assert not re.search(r"[$\\]", "".join(prose)), link
        everything = page.locator("body").text_content()
        assert not re.search(r"(?i)\bdrag|\bsay\(|# Parameters", everything), link
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        for target in page.locator("a").evaluate_all("links => links.map(a => a.href)"):
            file, _, heading = url2pathname(target.removeprefix("file://")).partition("#")
            assert not heading or f'id="{heading}"' in Path(file).read_text(), target
            assert Path(file).exists()
        if re.search("/(index|0[1-7]|appendix_b|design)[^/]*$", link):
            assert_moves(page)
        page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390, link
    page.set_viewport_size({"width": 1280, "height": 1100})
    page.goto((report / "07_ackermann_steering.html").as_uri())
    assert page.locator("math mfrac").first.bounding_box()["height"] > 20


@pytest.mark.parametrize("size", [(390, 750), (1280, 650)])
def test_the_front_page_fits_one_screen(page, report, size):
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    page.goto((report / "index.html").as_uri())
    front = page.locator(".front")
    box = front.bounding_box()
    assert box["y"] + box["height"] <= size[1]
    assert [front.locator(part).count() for part in ("svg[role]", "li", "nav a")] == [1, 5, 3]
    rows = page.locator(".scorecard tbody tr:not(.topic)")
    assert rows.count() == rows.locator("td > a").count() > 40
    assert page.locator(".scorecard .topic").count() == 5


def test_the_method_is_open_and_other_code_folds(page, report):
    page.goto((report / "02_differential_evolution.html").as_uri())
    assert page.locator("pre", has_text="def evolve(").is_visible()
    imports = page.locator("details", has_text="import numpy")
    assert not imports.locator("pre").is_visible()
    imports.locator("summary").click()
    assert imports.locator("pre").is_visible()


def test_the_sheet_moves_and_prints_on_one_page(page, solution, tmp_path):
    title = "<img src=x onerror=alert(1)> & co"
    export(solution, tmp_path, title=title)
    page.goto((tmp_path / "sheet.html").as_uri())
    assert page.locator("h1").inner_text() == title
    assert_moves(page)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1
