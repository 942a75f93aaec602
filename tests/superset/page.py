"""Read the dashboard as a person would see it."""

import io
import json

import numpy as np
from PIL import Image, ImageColor

from highground.present.dashboard.bundle import CHARTS, COLOURS


class Dashboard:
    """Signed in to Superset, in a browser that reaches nothing else."""

    def __init__(self, browser, superset):
        context = browser.new_context(viewport={"width": 1440, "height": 2480})
        context.route(lambda url: not url.startswith(superset.url), lambda route: route.abort())
        self.page, self.faults, self._answers = context.new_page(), [], []
        self.page.set_default_timeout(120_000)
        self.page.goto(f"{superset.url}/login/")
        self.page.fill("#username", "admin")
        self.page.fill("#password", superset.password)
        self.page.keyboard.press("Enter")
        self.page.wait_for_url("**/welcome/**")
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on(
            "dialog", lambda dialog: (self.faults.append(dialog.message), dialog.dismiss())
        )
        self.page.on("response", self._keep)
        self.page.goto(f"{superset.url}/dashboard/list/")
        self.page.get_by_role("link", name="Highground: flood shelters").click()
        self._wait()

    def choose(self, **filters):
        before = [self.plan()[name] for name in filters]
        for name, value in filters.items():
            self.page.get_by_role("combobox", name=name).click(force=True)
            self.page.locator(".ant-select-item-option:visible").get_by_text(
                value, exact=True
            ).click()
            self._wait()
        if before != list(filters.values()):
            self.page.get_by_role("button", name="Apply").click()
            for value in filters.values():
                self.chart("plan").get_by_text(value, exact=True).wait_for()
            self._wait()

    def chart(self, key):
        [title] = [chart.title for chart in CHARTS if chart.key == key]
        return self.page.locator(f'[data-test-chart-name="{title}"]')

    def figure(self, key):
        return number(self.chart(key).locator(".header-line").inner_text())

    def plan(self):
        [row] = self.table("plan")
        return row

    def table(self, key):
        """The rows as they are written, by the names of their columns."""
        chart = self.chart(key)
        names = chart.locator("th").evaluate_all("all => all.map(th => th.id.slice(7))")
        return [dict(zip(names, row, strict=True)) for row in _texts(chart.locator("tbody tr"))]

    def pivot(self, key):
        """The number in each filled cell, by its row and its column."""
        chart = self.chart(key)
        columns = chart.locator("thead tr").nth(1).locator(".pvtColLabel").all_inner_texts()
        return {
            (row, column): number(cell)
            for row, *cells, _ in _texts(chart.locator("tbody tr"))[:-1]  # without the totals
            for column, cell in zip(columns, cells, strict=True)
            if cell
        }

    def data(self, key):
        """The rows that the browser was last given to draw a chart on a canvas."""
        chart_id = int(self.chart(key).get_attribute("data-test-chart-id"))
        asked = (each for each in self._answers if _chart_of(each) == chart_id)
        return list(asked)[-1].json()["result"][0]["data"]

    def pixels(self, key, series):
        """How many pixels of the chart's drawing have a series' colour, outside any HTML legend."""
        chart = self.chart(key)
        picture = chart.locator("canvas").first.screenshot(mask=[chart.locator("ul")])
        drawn = np.asarray(Image.open(io.BytesIO(picture)).convert("RGB")).astype(int)
        return int((abs(drawn - ImageColor.getrgb(COLOURS[series])).max(axis=2) < 30).sum())

    def _keep(self, response):
        if "/chart/data" in response.url:
            self._answers.append(response)
            if not response.ok:
                self.faults.append(f"{response.status} for {response.url}")

    def _wait(self):
        """Until every chart is drawn, and nothing more has been fetched for three seconds."""
        for chart in CHARTS:
            self.chart(chart.key).locator('[data-test="slice-container"]').wait_for()
        seen = None
        while seen != (seen := len(self._answers)) or self.page.locator(".loading").count():
            self.page.wait_for_timeout(3000)


def number(text):
    return float(text.replace(",", ""))


def _texts(rows):
    return rows.evaluate_all("all => all.map(tr => [...tr.cells].map(cell => cell.textContent))")


def _chart_of(response):
    return json.loads(response.request.post_data).get("form_data", {}).get("slice_id")
