import pickle

from seirlab.models.support.notes import Doubt, Message, Remark, gravest_first
from seirlab.models.support.value import Value


class Held(Value):
    notes: tuple[Message, ...]


def test_doubts_come_first_and_remarks_last_and_equals_keep_their_order():
    notes = [Remark("e"), "c", Doubt("{}").format("a"), "", "d", Doubt("b"), "c"]
    assert gravest_first(notes) == [*"abcde"]


def test_a_note_keeps_its_gravity_through_json_and_through_a_job():
    held = Held(notes=(Remark("c"), "b", Doubt("a")))
    for again in (
        Held.model_validate_json(held.model_dump_json()),
        pickle.loads(pickle.dumps(held)),
    ):
        assert [type(note) for note in again.notes] == [Remark, str, Doubt]
