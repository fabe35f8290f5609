"""A fit's units in service. Expected figures are counted from the request."""

import pytest


def in_service(client, survivors):
    observations = [{"time": 5}, {"time": 9}, *({"failed": False} | one for one in survivors)]
    request = {"observations": observations, "families": ["exponential"]}
    return client.post("/v1/fits/lifetime", json=request).json()["in_service"]


def test_survivors_of_one_age_share_a_row_and_failures_have_none(client):
    survivors = [{"time": 9, "count": 3}, {"time": 0}, {"time": 9}]
    assert in_service(client, survivors) == [{"age": 0, "count": 1}, {"age": 9, "count": 4}]
    assert in_service(client, []) == []


def test_many_ages_are_pooled_and_keep_their_count_and_total_age(client):
    rows = in_service(client, [{"time": age, "count": 2} for age in range(1, 501)])
    assert len(rows) == 50
    assert sum(row["count"] for row in rows) == 1000
    assert sum(row["age"] * row["count"] for row in rows) == pytest.approx(500 * 501)


def test_a_small_table_comes_back_as_observations_that_give_the_same_fit(client):
    def upload(table):
        return client.post("/v1/fits/lifetime/upload", files={"file": table}).json()

    read = upload("hours,state,entry\n5,failed,0\n9,running,2\n7,failed,1\n9,running,2\n8,failed,0\n")
    observations = read["report"]["observations"]
    assert [row["count"] for row in observations] == [1, 2, 1, 1]
    again = client.post("/v1/fits/lifetime", json={"observations": observations}).json()
    assert again["fits"][0]["log_likelihood"] == pytest.approx(read["fits"][0]["log_likelihood"])
    assert upload("hours\n" + "\n".join(map(str, range(1, 202))))["report"]["observations"] is None
