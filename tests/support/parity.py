"""Compares our networks with transformers' on the same weights."""

import jax
import jax.numpy as jnp
import numpy as np
import torch

from leap_jax.models import pretrained
from leap_jax.models.parameters import Network
from leap_jax.slm.config import DeducerConfig
from leap_jax.slm.networks import DeducerNetwork, Tokens


def padded_batch(vocabulary, lengths=(150, 37)):
    ids = np.random.default_rng(0).integers(4, vocabulary, (len(lengths), max(lengths)))
    mask = np.arange(max(lengths)) < np.array(lengths)[:, None]
    return ids * mask, mask.astype(int)


def _prompt(width):
    return np.random.default_rng(1).normal(size=(3, width)).astype(np.float32)


def _with_prompt(model, ids, mask, prompt, at):
    x, mask = model.get_input_embeddings()(torch.tensor(ids)), torch.tensor(mask)
    return {
        "inputs_embeds": torch.cat([x[:, :at], prompt.expand(len(x), -1, -1), x[:, at:]], 1),
        "attention_mask": torch.cat([mask.new_ones(len(x), len(prompt)), mask], 1),
    }


def _compare(network, ours, theirs, width):
    """The logits, and the gradient of a log-likelihood with respect to a soft prompt."""

    def loss(prompt, weights):
        logits = ours(network.bind(weights), prompt)
        return jax.nn.log_softmax(logits)[..., 1].sum(), logits

    gradient, logits = jax.jit(jax.grad(loss, has_aux=True))(_prompt(width), network.parameters)
    prompt = torch.tensor(_prompt(width), requires_grad=True)
    expected = theirs(prompt)
    expected.log_softmax(-1)[..., 1].sum().backward()
    np.testing.assert_allclose(logits, expected.detach(), atol=1e-4, rtol=2e-6)
    scale = float(prompt.grad.abs().max())
    assert scale > 0
    np.testing.assert_allclose(gradient, prompt.grad, atol=1e-3 * scale, rtol=0)


def assert_same_t5(model, folder):
    ids, mask = padded_batch(model.config.vocab_size)
    previous = ids[:, :9]

    def ours(t5, prompt):
        encoded = t5.encode(jnp.asarray(ids), jnp.asarray(mask), prompt=prompt)
        cross = t5.cross_key_values(encoded)
        return t5.logits(t5.decode(t5.embedding(previous), encoded, cross=cross)[0])

    def theirs(prompt):
        inputs = _with_prompt(model, ids, mask, prompt, 0)
        return model(**inputs, decoder_input_ids=torch.tensor(previous)).logits

    _compare(pretrained.load_t5(folder), ours, theirs, model.config.d_model)


def assert_same_deberta(model, folder):
    ids, mask = padded_batch(model.config.vocab_size)
    _compare(
        pretrained.load_deberta(folder),
        lambda deberta, prompt: deberta(jnp.asarray(ids), jnp.asarray(mask), prompt=prompt),
        lambda prompt: model(**_with_prompt(model, ids, mask, prompt, 1)).logits,
        model.config.hidden_size,
    )


def assert_same_decoding(model, folder, *, beams, length_penalty=0.0, end_id=1, for_cpu=False):
    """Returns the lengths of the sequences."""
    ids, mask = padded_batch(model.config.vocab_size, (11, 4, 7, 9))
    network = pretrained.load_t5(folder)
    if for_cpu:
        (module := network.bind()).prepare_for_cpu_decoding()
        network = Network(module)
    config = DeducerConfig(backbone=network.bind().config, prompt_length=0, max_length=10)

    def generate(weights, tokens):
        deducer = DeducerNetwork(config, network.bind(weights), None)
        return deducer.generate(tokens, end_id=end_id, beams=beams, length_penalty=length_penalty)

    tokens, scores = jax.jit(generate)(network.parameters, Tokens(ids, mask))
    search = {"num_beams": beams, "num_return_sequences": beams, "length_penalty": length_penalty}
    expected = model.generate(
        torch.tensor(ids),
        attention_mask=torch.tensor(mask),
        eos_token_id=end_id,
        min_new_tokens=config.min_length,
        max_new_tokens=config.max_length,
        return_dict_in_generate=True,
        output_scores=True,
        output_logits=True,
        **(search if beams > 1 else {}),
    )

    def until_end(row):
        return row[: row.index(end_id) + 1] if end_id in row else row

    rows = [until_end(row) for row in expected.sequences[:, 1:].tolist()]
    assert [until_end(row) for row in tokens.reshape(len(rows), -1).tolist()] == rows
    if beams > 1:
        totals = expected.sequences_scores
    else:
        steps = torch.stack(expected.logits, 1).log_softmax(-1)
        totals = [steps[n, range(len(row)), row].sum() for n, row in enumerate(rows)]
    np.testing.assert_allclose(scores.reshape(-1), totals, atol=1e-4, rtol=1e-5)
    return [len(row) for row in rows]
