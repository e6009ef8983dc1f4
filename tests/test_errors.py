"""The text of errors."""

import pickle

import pytest
from example_methods import ESCAPES, Failing

import antilimit as al

LN2 = [(-1) ** n / (n + 1) for n in range(6)]
ESCAPED = r"a\x1b[31m\x9b2J\r\n\u202eb"


def failing_term(n):
    raise ValueError(ESCAPES)


@pytest.mark.parametrize(
    "call",
    [
        lambda: al.compare({ESCAPES: LN2}, "aitken", terms=[5]).plot(problem="other"),
        lambda: al.predict(LN2, 1, Failing()),
        lambda: al.sum_series(failing_term),
    ],
)
def test_no_message_can_steer_a_terminal(call):
    with pytest.raises(al.AntilimitError) as caught:
        call()
    message = str(caught.value)
    assert ESCAPED in message
    assert message.isprintable()
    assert str(pickle.loads(pickle.dumps(caught.value))) == message
