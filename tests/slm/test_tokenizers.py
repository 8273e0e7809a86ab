import shutil

import pytest
import transformers
from hypothesis import given
from hypothesis import strategies as st

from leap_jax.checkpoint import starter_lexicon
from leap_jax.errors import CheckpointError
from leap_jax.reading.normal_form import fold
from leap_jax.reading.word_codes import SENSE
from leap_jax.slm.hub_tokenizer import HubTokenizer
from leap_jax.slm.lexical_tokenizer import LexicalTokenizer
from leap_jax.slm.word_tokenizer import WordTokenizer

WORDS = WordTokenizer.learn(["horses and a horse", "the horse chases", "we chase, they chase"])
PIECES = st.sampled_from(["a", "an", "mice", "buses", "is", "'s", "3.5", "ing", "<end>", "+s"])


@given(st.lists(PIECES | st.text(max_size=4) | st.just(" "), max_size=12).map("".join))
def test_the_word_tokenizer_loses_no_character(text):
    ids = WORDS.encode(text)
    assert WORDS.decode(ids, [text]) == text
    assert not {0, WORDS.end_id, WORDS.cls_id} & set(ids)


@pytest.mark.parametrize(
    ("lemma", "form"),
    [("mouse", "mice"), ("wumpus", "wumpuses"), ("horse", "horses"), ("fly", "flies")],
)
def test_an_inflected_word_starts_with_its_lemma(lemma, form):
    assert WORDS.encode(form)[:1] == WORDS.encode(lemma)


def test_the_article_is_spelled_for_the_word_that_follows():
    assert WORDS.decode(WORDS.encode("a") + WORDS.encode("owl"), ["owl"]) == "an owl"


def check_hub_tokenizer(folder):
    ours, theirs = HubTokenizer(folder), transformers.AutoTokenizer.from_pretrained(folder)
    text = "john is a greedy king"
    assert ours.encode(text) == theirs.encode(text, add_special_tokens=False)
    assert ours.decode([*ours.encode(text), ours.end_id]) == text
    special = set(theirs.all_special_ids) - {theirs.unk_token_id}
    assert not special & set(ours.encode("a </s> [SEP] <pad> [CLS] <extra_id_0> king"))
    return ours


@pytest.mark.parametrize("which", [0, 1])
def test_special_tokens_in_text_stay_text(hub, which):
    assert check_hub_tokenizer(hub[which]).unrepresentable("john í king") == "í"


@pytest.mark.parametrize("name", ["t5-small", "flan-t5-small", "deberta-v3-tokenizer"])
def test_real_tokenizers(shared, name):
    lost = check_hub_tokenizer(str(shared / "hf" / name)).unrepresentable("x < {y}")
    assert set(lost) == (set("<{}") if "t5" in name else set())


def test_a_folder_without_a_vocabulary_is_refused(hub, tmp_path):
    shutil.copy(f"{hub[0]}/config.json", tmp_path)
    with pytest.raises(CheckpointError, match="no vocabulary"):
        HubTokenizer(str(tmp_path))


@pytest.fixture(scope="module")
def lexical():
    return LexicalTokenizer.from_lexicon(starter_lexicon())


@pytest.mark.parametrize(
    ("form", "lemma"),
    [
        ("people", "person"),
        ("children", "child"),
        ("eaten", "eat"),
        ("taller", "tall"),
        ("wumpuses", "wumpus"),
    ],
)
def test_a_form_shares_its_lemmas_token(lexical, form, lemma):
    assert lexical.encode(form)[:-1] == lexical.encode(lemma)
    assert lexical.decode(lexical.encode(form), [lemma]) == form


def test_ids_show_synonyms_opposites_and_the_order_of_numbers(lexical):
    buy, purchase, happy, unhappy, toxic, nontoxic = lexical.encode(
        "buy purchase happy unhappy toxic non-toxic"
    )
    assert buy != purchase
    assert buy // SENSE == purchase // SENSE
    assert (happy // SENSE ^ unhappy // SENSE, toxic // SENSE ^ nontoxic // SENSE) == (1, 1)
    numbers = lexical.encode("0 0.5 three 9.99 18 1,000 100000 100001 2,000,000,000")
    assert numbers == sorted(set(numbers))
    assert max(numbers) < 2**31


@given(st.text(alphabet="bcdeinorsuy -'.,$é滑", max_size=30))
def test_the_lexical_tokenizer_loses_no_character(lexical, text):
    text = fold(text)
    assert lexical.decode(lexical.encode(text), [text]) == text
