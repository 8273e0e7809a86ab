"""The program that reads one uploaded file.

Standard input has the file's name and encoding as a line of JSON, and then its bytes. Standard
output gets JSON: the statements and warnings, or an error.
"""

import json
import logging
import sys
import warnings

from leap_jax.documents.theory_text import citation, read_upload
from leap_jax.errors import InputError


def extract(data: bytes, name: str, encoding: str | None) -> dict[str, object]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            lines = read_upload(data, name, encoding)
        except InputError as error:
            return {"error": str(error)}
    return {
        "statements": [
            {"text": line.text, "citation": f"{name}, {citation(line)}"} for line in lines
        ],
        "warnings": [str(each.message) for each in caught if each.category is UserWarning],
    }


if __name__ == "__main__":
    logging.disable()  # the parsers' remarks on a client's file do not belong in the server's log
    file_name, file_encoding = json.loads(sys.stdin.buffer.readline())
    json.dump(extract(sys.stdin.buffer.read(), file_name, file_encoding), sys.stdout)
