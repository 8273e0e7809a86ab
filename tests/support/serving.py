"""A client for the server's tests, and models that wait until they are told to answer."""

import http.client
import json
import threading
import time

import leap_jax
from tests.support import KINGS
from tests.support.toys import TableModels

PROBLEM = {"theory": "\n".join(KINGS), "goal": "John is evil."}


def exchange(address, method, path, body=None):
    connection = http.client.HTTPConnection(address, timeout=300)
    connection.request(method, path, body)
    response = connection.getresponse()
    return response, response.read()


def send(address, path="/api/prove", body=PROBLEM, **headers):
    """The connection, with its answer unread."""
    connection = http.client.HTTPConnection(address, timeout=300)
    payload = json.dumps(body) if isinstance(body, dict) else body
    headers = {"Content-Type": "application/json", **headers}
    connection.request("GET" if body is None else "POST", path, payload, headers)
    return connection


def request(address, path="/api/prove", body=PROBLEM, **headers):
    response = send(address, path, body, **headers).getresponse()
    return response.status, json.loads(response.read())


def until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.01)
    raise AssertionError("it never came true")


class Waiting(TableModels):
    def __init__(self):
        super().__init__({})
        self.entered, self.released = threading.Event(), threading.Event()
        self.calls = []  # the goals of each

    def select(self, states):
        self.calls.append({state.goal for state in states})
        return super().select(states)

    def deduce(self, selections, count):
        return [[] for _ in selections]

    def verify(self, claims):
        self.calls.append({text for _, text in claims})
        self.entered.set()
        self.released.wait(60)
        return super().verify(claims)


def waiting_reasoner(*, released=False):
    models = Waiting()
    if released:
        models.released.set()
    return models, leap_jax.load(selector=models, deducer=models, verifier=models)
