"""The page, in headless Chromium. MINERVA_SCREENSHOTS names a folder for a picture of each test's end."""

import os
import pathlib
import shutil
import tempfile
import unittest

from playwright.sync_api import expect, sync_playwright

from serving import HARBOUR, NAMESPACE, serve

MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>"
MORE = f"""
@prefix : <{NAMESPACE}> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
:Odd rdfs:subClassOf :Place ; rdfs:label "<b>odd</b>" .
:odd a :Odd ; rdfs:label "{MARKUP}" ; rdfs:seeAlso <javascript:alert(3)> .
:Wreck rdfs:subClassOf :Place , :Tug .
""" + "".join(f":buoy{number} a :Buoy . " for number in range(120))
ENDLESS = "ASK { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o FILTER(CONCAT(STR(?a), STR(?d), STR(?g), STR(?j), STR(?m)) = '') }"

expect.set_options(timeout=30_000)


class Page(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        more = pathlib.Path(cls.enterClassContext(tempfile.TemporaryDirectory()), "more.ttl")
        more.write_text(MORE)
        cls.url = cls.enterClassContext(serve(*HARBOUR, more, "--writable", "--time-limit", "3600"))
        chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
        if not chromium:
            raise RuntimeError("install chromium, or name the browser in CHROMIUM")
        flags = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
        cls.browser = cls.enterClassContext(sync_playwright()).chromium.launch(executable_path=chromium, args=flags)
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        self.page = page = self.browser.new_page(viewport={"width": 1280, "height": 800})
        self.addCleanup(page.close)
        self.faults = faults = []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda line: line.type == "error" and "status of 400" not in line.text and faults.append(line.text))
        page.on("request", lambda request: request.url.startswith(self.url) or faults.append(request.url))
        page.goto(self.url)
        expect(page.locator("#hierarchy a").first).to_be_visible()

    def tearDown(self):
        if folder := os.environ.get("MINERVA_SCREENSHOTS"):
            self.page.screenshot(path=pathlib.Path(folder, self._testMethodName + ".png"))
        self.assertEqual(self.faults, [], "no script fails, no policy is broken, and nothing else is fetched")

    def run_query(self, text):
        self.page.get_by_label("Query").fill(text)
        self.page.keyboard.press("Control+Enter")

    def open(self, name):
        self.page.get_by_role("searchbox").fill(name)
        self.page.locator(f'#matches a[title="{NAMESPACE}{name}"]').click()
        expect(self.page.locator(".iri")).to_have_text(NAMESPACE + name)
        self.page.get_by_role("searchbox").clear()

    def entry(self, name):
        return self.page.locator(f'#hierarchy .entry:has(a[title="{NAMESPACE}{name}"])')

    def test_the_hierarchy_counts_inferred_instances_and_folds(self):
        expect(self.entry("Vessel").locator(".count")).to_have_text("5")
        expect(self.entry("Wreck")).to_contain_text("unsatisfiable")
        self.page.get_by_label("Subclasses of :Vessel").click()
        expect(self.entry("Ferry")).to_be_hidden()
        self.page.get_by_label("Subclasses of :Vessel").click()
        self.entry("Liner").get_by_role("link").click()
        expect(self.page.locator("#instances tbody tr")).to_have_text([":heron:Linerinferredwhy?"])

    def test_search_finds_classes_and_individuals(self):
        self.page.get_by_role("searchbox").fill("PILOT")
        expect(self.page.locator("#matches a")).to_have_text([":Pilot", ":pilot1"])

    def test_the_first_query_fills_a_table_whose_names_are_links(self):
        self.page.get_by_role("button", name="Run").click()
        expect(self.page.locator("#results th")).to_have_text(["?class", "?instances"])
        expect(self.page.locator("#outcome")).to_contain_text("ms proved complete")
        self.page.locator("#results").get_by_role("link", name=":Ferry").click()
        expect(self.page.locator("#resource h1")).to_have_text(":Ferry")
        self.page.go_back()
        expect(self.page.locator("#results table")).to_be_visible()

    def test_booleans_graphs_and_errors_are_shown(self):
        for query, shown in [("ASK { :heron a :Liner }", "true"), ("DESCRIBE :heron", '"diesel"'), ("SELECT * {", "line 1")]:
            self.run_query(query)
            expect(self.page.locator("#results")).to_contain_text(shown)

    def test_stop_ends_the_query_on_the_server(self):
        def await_queries(count):
            for _ in range(1000):
                if self.page.request.get(self.url + "api/status").json()["queries"] == count:
                    return
                self.page.wait_for_timeout(30)
            self.fail(f"the server never ran {count} queries")

        self.run_query(ENDLESS)
        await_queries(1)
        self.page.get_by_role("button", name="Stop").click()
        await_queries(0)

    def test_an_inferred_fact_is_marked_and_has_a_proof(self):
        self.open("heron")
        fact = lambda value: self.page.locator("#about tr", has=self.page.get_by_role("link", name=value, exact=True))
        expect(fact(":Ferry").locator("td").last).to_have_text("asserted")
        expect(fact(":MotorVessel").locator(".badge")).to_have_text("inferred")
        fact(":MotorVessel").get_by_role("button", name="why?").click()
        expect(self.page.locator(".proof")).to_contain_text(':heron :burns "diesel"')

    def test_a_long_list_grows_on_request(self):
        self.open("Buoy")
        expect(self.page.locator("#instances tbody tr")).to_have_count(100)
        self.page.get_by_role("button", name="Show more").click()
        expect(self.page.locator("#instances tbody tr")).to_have_count(120)
        expect(self.page.get_by_role("button", name="Show more")).to_have_count(0)

    def test_labels_and_literals_stay_text(self):
        self.run_query("SELECT ?label ?link { :odd rdfs:label ?label ; rdfs:seeAlso ?link }")
        expect(self.page.locator("#results td")).to_have_text([MARKUP, "javascript:alert(3)"])
        self.open("odd")
        expect(self.page.locator("#resource h1")).to_have_text(MARKUP)
        expect(self.entry("Odd")).to_contain_text("<b>odd</b>")
        self.page.get_by_role("button", name="why?").first.click()
        expect(self.page.locator(".proof")).to_contain_text("<img src=x")
        expect(self.page.locator("main :is(img, script, b), nav b, a:not([href^='#'])")).to_have_count(0)

    def test_a_narrow_dark_screen_needs_no_sideways_scrolling(self):
        self.page.set_viewport_size({"width": 390, "height": 900})
        self.page.emulate_media(color_scheme="dark")
        self.open("pilot1")
        self.page.get_by_role("button", name="why?").last.click()
        expect(self.page.locator(".proof")).to_contain_text("because")
        self.assertEqual(self.page.evaluate("document.documentElement.scrollWidth"), 390)

    def test_a_form_of_another_origin_cannot_write(self):
        stranger = self.browser.new_page()
        self.addCleanup(stranger.close)
        stranger.set_content(
            f'<form method="post" action="{self.url}sparql"><button name="update" value="CLEAR ALL">Send</button></form>'
        )
        with stranger.expect_response(self.url + "sparql") as response:
            stranger.get_by_role("button").click()
        self.assertEqual(response.value.status, 403)
        self.run_query("ASK { :heron a :Ferry }")
        expect(self.page.locator("#results")).to_have_text("true")
