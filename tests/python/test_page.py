"""The --html page in a real browser."""

import json
import shutil

import pytest
from playwright.sync_api import sync_playwright

import flexion
from support import ASSEMBLIES, CASES, COMMAND, PARTS, ROOT, run

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"

# How many of the canvas's pixels are shades of a colour.
SHADES = """([red, green, blue]) => {
  const canvas = document.getElementById("view");
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
  copy.drawImage(canvas, 0, 0);
  const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let at = 0; at < data.length; at += 4) {
    const light = data[at] / red;
    const isShade = Math.abs(data[at + 1] - light * green) < 4 && Math.abs(data[at + 2] - light * blue) < 4;
    count += data[at + 3] === 255 && light > 0.4 && isShade;
  }
  return count;
}"""
MAIN, LOOSE, HIGHLIGHT = [190, 199, 209], [230, 159, 0], [213, 94, 0]
CONFLICT, INK = [190, 30, 90], [11, 37, 69]
PICTURE = "document.getElementById('view').toDataURL()"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("google-chrome")
        assert path, "chromium is not on the PATH"
        yield playwright.chromium.launch(executable_path=path, args=[*QUIET.split(), "--disable-sync"])


@pytest.fixture
def show(browser, tmp_path):
    """Opens the page of a model. It must ask for nothing and complain of nothing."""
    page, path = browser.new_page(viewport={"width": 1200, "height": 720}), tmp_path / "report.html"
    events = []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda what: events.append(str(what)))
    page.on("request", lambda request: events.append(request.url))

    def open_page(*arguments):
        run(COMMAND, "analyze", *arguments, "--html", path)
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert events == [path.as_uri()]


def wait_for_shades(page, colour):
    page.wait_for_function(f"colour => ({SHADES})(colour) > 200", arg=colour, timeout=10_000)


def wait_for_change(page, picture):
    page.wait_for_function(f"before => {PICTURE} !== before", arg=picture, timeout=10_000)


@pytest.fixture
def bracket(show):
    page = show(PARTS / "bracket-edited.step", "-c", PARTS / "bracket-edited.gcs")
    wait_for_shades(page, MAIN)
    return page


def test_a_click_on_a_group_highlights_its_faces(bracket):
    wait_for_shades(bracket, LOOSE)
    assert bracket.evaluate(SHADES, HIGHLIGHT) == 0
    bracket.click(".group")
    wait_for_shades(bracket, HIGHLIGHT)


def test_faces_are_coloured_by_status_until_parts_are_asked_for(bracket):
    wait_for_shades(bracket, CONFLICT)
    assert "1 incomplete" in bracket.inner_text("#legend")
    bracket.click("#colouring")
    bracket.wait_for_function(f"colour => ({SHADES})(colour) === 0", arg=CONFLICT, timeout=10_000)


def test_a_feature_draws_and_lists_its_dimensions(bracket):
    assert bracket.evaluate(SHADES, INK) < 200
    bracket.click(".feature:has-text('hole') >> nth=0")
    wait_for_shades(bracket, HIGHLIGHT)
    wait_for_shades(bracket, INK)
    assert bracket.evaluate("viewer.drawings.length") == bracket.locator(".details .constraint").count() > 1
    bracket.click(".details .constraint >> nth=0")
    assert bracket.evaluate("viewer.drawings.length") == 1


def test_parameters_are_listed_and_a_patterns_dimensions_stand_once(show, tmp_path):
    flange = ROOT / "tests/suite/features/samples/flange.brep"
    run(COMMAND, "infer", flange, "-o", tmp_path / "flange.gcs")
    page, labels = show(flange, "-c", tmp_path / "flange.gcs"), "viewer.drawings.map((drawing) => drawing.label)"
    page.click(".parameter:has-text('bolt_circle = 76 mm')")
    wait_for_shades(page, INK)
    assert page.evaluate(labels) == ["bolt_circle / 2 = 38 mm"]
    page.click(".feature:has-text('counterbore')")
    assert sorted(page.evaluate(labels)) == ["4 × 72°", "5 × 38 mm", "5 × 4 mm", "5 × Ø13 mm", "5 × Ø8 mm"]
    assert "= bolt_circle / 2 = 38" in page.inner_text(".details:has(.constraint)")


def test_a_click_on_a_part_moves_it(bracket):
    bracket.click(".part >> nth=1")
    assert "F11 slides along its normal" in bracket.inner_text("#caption")
    for _ in range(3):
        wait_for_change(bracket, bracket.evaluate(PICTURE))


# How many faces go along with the move that is playing.
MOVING = "(viewer.playing.moves[0].faces ?? viewer.marked.faces).size"


def test_a_component_moves_and_lists_its_joints(show):
    page = show(ASSEMBLIES / "four-bar.brep")
    assert page.locator(".tree .component").count() == 4 and page.locator(".part").count() == 0
    page.click(".tree .component >> nth=1")
    assert page.inner_text("#caption").startswith("solid2:1 turns about") and page.evaluate(MOVING) == 9
    for _ in range(3):
        wait_for_change(page, page.evaluate(PICTURE))
    page.click(".tree .joint:has-text('solid1:1 and solid2:1: revolute')")
    assert "Coaxial(F7, F17)" in page.inner_text(".tree .constraint >> nth=0")
    page.fill("#find", "Solid4:1")
    assert page.inner_text("#caption").startswith("solid4:1 turns about")


def test_in_an_open_chain_a_link_carries_those_beyond_it(show, tmp_path):
    model = flexion.Model.from_file(ASSEMBLIES / "four-bar.brep")
    model.add_relations()
    (closing,) = [joint for joint in model.analyze().joints if joint.components == ["solid1:1", "solid4:1"]]
    for mate in closing.mates:
        model.remove(mate)
    (tmp_path / "chain.gcs").write_text(model.constraint_text())
    page = show(ASSEMBLIES / "four-bar.brep", "-c", tmp_path / "chain.gcs")
    for link, faces in [(1, 9 + 8 + 9), (2, 8 + 9), (3, 9)]:
        page.click(f".tree .component >> nth={link}")
        assert page.evaluate(MOVING) == faces


def test_a_subassembly_opens_to_its_components(show):
    page = show(ROOT / "tests/python/hinge.step")
    assert page.locator(".tree .component b").all_inner_texts() == ["plate:1", "lever:1"]
    page.click(".tree summary:has-text('pins:1')")
    page.click(".tree .branch .component >> nth=1")
    assert page.inner_text("#caption").startswith("<img src=x> slides") and page.locator("img").count() == 0
    page.click(".dimensioning:has-text('2 × pin')")
    assert "no diameter" in page.inner_text(".details .feature")


def test_hovering_names_a_face_and_the_view_orbits_and_zooms(bracket):
    box = bracket.locator("#view").bounding_box()
    x, y = box["width"] / 2, box["height"] / 2
    bracket.mouse.move(x, y)
    assert bracket.locator("#tip:visible").inner_text().startswith("F")

    before = bracket.evaluate(PICTURE)
    bracket.mouse.down()
    bracket.mouse.move(x + 80, y + 30, steps=3)
    bracket.mouse.up()
    wait_for_change(bracket, before)
    covered = bracket.evaluate(SHADES, MAIN)
    bracket.mouse.wheel(0, 600)
    bracket.wait_for_function(f"colour => ({SHADES})(colour) < {0.8 * covered}", arg=MAIN, timeout=10_000)


def test_an_id_stays_text(show, tmp_path):
    markup = "</script><img src=x>"
    text = (CASES / "paper/hexahedron.json").read_text()
    path = tmp_path / "<img src=y>.json"
    path.write_text(text.replace('"F2"', json.dumps(markup)).replace('"C6"', json.dumps(f"<!--{markup}")))
    page = show(path)
    wait_for_shades(page, CONFLICT)
    assert f"<!--{markup}. Parallel({markup}" in page.inner_text(".group")
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("shown", [lambda model: model, flexion.Model.analyze], ids=["model", "report"])
def test_a_notebook_shows_the_page_in_a_frame_of_its_own(browser, shown):
    model = flexion.Model.from_file(PARTS / "bracket.step")
    model.add_constraint_file(PARTS / "bracket.gcs")
    page = browser.new_page()
    page.set_content(f"<h1>Notes</h1>{shown(model)._repr_html_()}")
    frame = page.frames[1]
    wait_for_shades(frame, MAIN)
    assert frame.inner_text(".state") == "complete"
    assert page.locator("h1").all_inner_texts() == ["Notes"] and page.evaluate("typeof viewer") == "undefined"
    page.close()
