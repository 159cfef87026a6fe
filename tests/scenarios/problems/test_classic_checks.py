import pytest

from radionet.scenarios import run


@pytest.mark.parametrize(
    ("problem", "graph", "options"),
    [
        ("spanning-tree", "star:n=5", {"crash": "1@0"}),
        ("spanning-tree", "path:n=4", {"crash": "3@5"}),
        ("bfs", "path:n=4", {"crash": "3@0", "sender": "0"}),
    ],
)
def test_a_right_answer_of_the_survivors_is_the_expected_one(problem, graph, options):
    result = run(problem, graph, model="local", **options)
    assert result.correct and result.answer == result.expected
    assert result.expected < run(problem, graph, model="local", **options | {"crash": ()}).expected


def test_no_schedule_of_the_survivors_is_shorter_than_the_least():
    result = run("tdma", "clique:n=4", crash="1@0")
    assert result.metrics["over_least"] == result.answer / 3
