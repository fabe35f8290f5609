"""Swagger UI as a client: whatever the spec offers must work as Swagger UI fills it in."""

from playwright.sync_api import expect

from tests.browser.steps import EXAMPLE

LIVES = "hours,state\n410,failed\n620,failed\n700,failed\n850,failed\n900,running\n"
PARTS = "id,lifetime.family,lifetime.shape,lifetime.scale,planned_cost,failure_cost\nA,weibull,2,100,1,9\n"


class Panel:
    """One operation, opened to try it out. Its clicks skip the wait for the long page to stand still."""

    def __init__(self, page, path):
        self.page, self.path = page, path
        self.node = page.locator(f".opblock:has(> .opblock-summary [data-path='{path}'])")
        self.fold()
        self.node.locator(".try-out__btn").dispatch_event("click")

    def fold(self):
        self.node.locator(".opblock-summary-control").dispatch_event("click")

    def execute(self, media_type=None, file=None):
        if media_type:
            self.node.locator(".body-param-content-type select").select_option(media_type)
        if file:
            chosen = {"name": "table.csv", "mimeType": "text/csv", "buffer": file.encode()}
            self.node.locator("[data-property-name=file] input[type=file]").set_input_files(chosen)
        with self.page.expect_response(lambda got: got.url.split("?")[0].endswith(self.path)) as answered:
            self.node.locator("button.execute").dispatch_event("click")
        assert answered.value.status == 200, f"{self.path}: {answered.value.text()}"
        expect(self.node.locator(".live-responses-table tbody .response-col_status")).to_have_text("200")
        assert self.node.locator(".fallback").count() == 0, f"Swagger UI cannot render {self.path}"
        return answered.value


def test_every_operation_works_unedited(page, client):
    page.goto("/docs")
    for path in client.get("/openapi.json").json()["paths"]:
        panel = Panel(page, path)
        if path.endswith("/upload"):
            # Nothing that Swagger UI fills in changes the answer, but for the price that it must have.
            file = LIVES if "/fits/" in path else EXAMPLE
            price = {"replacement_cost": 30000} if path.startswith(("/v1/advice", "/v1/plans")) else {}
            expected = client.post(path, files={"file": file}, data=price).json()
            assert panel.execute(file=file).json() == expected, path
        elif path.endswith("/batch"):
            results = panel.execute().json()["results"]
            assert "invalid" not in [result["status"] for result in results], path
            assert panel.execute("text/csv").json()["results"] == results, path
        else:
            panel.execute()
        if path == "/v1/policies/age/batch":  # every batch has this same form
            assert panel.execute("multipart/form-data", PARTS).json()["results"][0]["status"] == "optimal"
        panel.fold()
