"""An id in an undeclared code page comes back as it was written, or the table is refused."""

import pytest


def post(client, name, code_page, **query):
    header = "id,lifetime.family,lifetime.mean,planned_cost,failure_cost"
    table = f"{header}\nA1,exponential,9,1,5\n{name},exponential,9,1,5"
    return client.post("/v1/policies/age/batch", files={"file": table.encode(code_page)}, params=query)


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        ("水泵1", "gbk"),
        ("轴", "gbk"),
        ("P-泵", "gbk"),
        ("馬達", "big5"),
        ("펌프", "cp949"),
        ("Н-101", "cp1251"),
        ("Αντλία", "cp1253"),
        ("Čerpadlo", "cp1250"),
        ("Isıtıcı", "cp1254"),
    ],
)
def test_a_doubtful_id_names_the_option_that_settles_it(client, name, code_page):
    response = post(client, name, code_page)
    (error,) = response.json()["errors"]
    assert (response.status_code, error["pointer"]) == (422, "/encoding")
    assert "row 3" in error["message"]
    assert post(client, name, code_page, encoding=code_page).json()["results"][1]["id"] == name


@pytest.mark.parametrize(
    ("name", "code_page"),
    [
        *((name, "cp1252") for name in ("Größe 2", "Ölpumpe", "Pompe à eau", "ESTAÇÃO N°1", "Chaudière")),
        ("ポンプ1", "cp932"),
        ("水泵1", "utf-8"),
    ],
)
def test_a_clear_id_needs_no_option(client, name, code_page):
    assert post(client, name, code_page).json()["results"][1]["id"] == name
