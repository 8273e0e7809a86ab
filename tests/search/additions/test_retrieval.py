from leap_jax.search.additions.retrieval import Theory

CHAIN = ["rex is a wug", "wugs are daxes", "every dax is a mouse", "mice are shy"]
NOISE = [f"item{n} is a thing{n % 97}" for n in range(3000)]


def test_a_theory_that_fits_is_shown_whole():
    assert Theory(CHAIN).view("goal", ("new",), 5) == (*CHAIN, "new")


def test_the_middle_of_a_chain_is_found_though_it_shares_no_word_with_the_goal():
    view = Theory([*NOISE[:1500], *CHAIN, *NOISE[1500:]]).view("rex is shy", (), 20)
    assert set(CHAIN) <= set(view)
    assert len(view) <= 20


def test_the_newest_deduction_is_a_query_and_stays_in_view():
    view = Theory(NOISE + CHAIN).view("nothing known", ("tom is a mouse",), 10)
    assert "mice are shy" in view
    assert view[-1] == "tom is a mouse"


def test_indexing_is_quiet(caplog):
    Theory(NOISE).view("item1", (), 10)
    assert not caplog.records


def test_a_stated_goal_is_never_crowded_out():
    assert "it is" in Theory([*NOISE, "it is"]).view("it is", (), 10)
