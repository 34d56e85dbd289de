import re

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
    page.goto((report / "index.html").as_uri())
    assert page.locator("tbody tr").count() > 50
    links = page.locator("li a").evaluate_all("links => links.map(link => link.href)")
    assert len(links) == 13
    for link in links:
        page.goto(link)
        prose = page.locator("body > :is(p, ul, ol, div.math)").all_inner_texts()
        assert not re.search(r"[$\\]", "".join(prose)), link
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        for target in page.locator("a").evaluate_all(
            "links => links.map(a => a.getAttribute('href'))"
        ):
            assert (report / target).exists()
        if re.search("/(0[1-7]|appendix_b|design)[^/]*$", link):
            assert_moves(page)
    page.goto((report / "07_ackermann_steering.html").as_uri())
    assert page.locator("math mfrac").first.bounding_box()["height"] > 20


def test_the_sheet_moves_and_prints_on_one_page(page, solution, tmp_path):
    title = "<img src=x onerror=alert(1)> & co"
    export(solution, tmp_path, title=title)
    page.goto((tmp_path / "sheet.html").as_uri())
    assert page.locator("h1").inner_text() == title
    assert_moves(page)
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 1
