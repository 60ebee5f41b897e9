from seirlab.models.support.text import finding_and_reason, in_one_paragraph, sentences, with_reason


def test_joining_messages_folds_no_finding_away_with_a_reason():
    joined = sentences([with_reason("Too few.", "Only 3."), "Late.", with_reason("Old.", "2019.")])
    assert finding_and_reason(joined) == ("Too few. Late. Old.", "Only 3. 2019.")
    assert in_one_paragraph(joined) == "Too few. Late. Old. Only 3. 2019."
