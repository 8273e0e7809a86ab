"""The fewest labelled sentences from which every kind of further lesson can be made."""

_RULES = [
    ("you rent a flat in the city", "you must pay the local tax"),
    ("you own a boat", "we send a letter to your home"),
    ("you work at night", "the firm pays for a taxi"),
    ("you are a student", "you can borrow ten books"),
    ("you have lost your card", "the bank blocks the account"),
]
READINGS = [(f"If {one}, {other}.", f"if [{one}] then [{other}]") for one, other in _RULES] + [
    ("Every dog has a tail.", "if [X is a dog] then [X has a tail]"),
    ("Every pilot can fly planes.", "if [X is a pilot] then [X can fly planes]"),
    ("Every owl hunts mice.", "if [X is an owl] then [X hunts mice]"),
    ("If X manages Y, Y reports to X.", "if [X manages Y] then [Y reports to X]"),
    ("Ann sings.", "="),
]
MATCHES = [
    ("I am 34", "you are over 18", "meets"),
    ("I am 12", "you are over 18", "denies"),
    ("Bob is 34", "you are over 18", "neither"),
]
