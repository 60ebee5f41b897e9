from seirlab.data.spreadsheets import to_csv


def test_text_that_looks_like_a_formula_stays_text_in_a_csv():
    assert to_csv([["=1+1", "@x", -1.5]]) == "\ufeff'=1+1,'@x,-1.5\r\n"
