"""Gives Schemathesis the ids of things that exist, and keeps every URL that it sends on the test's own server."""

import json
import os
from collections import Counter

import requests
import schemathesis

given = json.loads(os.environ["AUTHLINE_GIVEN"])
calls = Counter()
# These take the last of their kind, so that the first stays of use to the other routes.
endings = ("/close", "/replace", "/report", "/stop")


def with_known(value, known):
    if isinstance(value, list):
        return [with_known(each, known) for each in value]
    if not isinstance(value, dict):
        return value
    return {
        name: known[name] if name in known and isinstance(each, str) else with_known(each, known)
        for name, each in value.items()
    }


@schemathesis.hook
def before_call(context, case, kwargs):
    path, method = case.operation.path, case.method.upper()
    calls[method, path] += 1
    # One call in four keeps the ids that were made up.
    is_real = calls[method, path] % 4 != 0
    is_sound = case.meta is not None and case.meta.generation.mode.is_positive
    known = {**(given["properties"] if is_real else {}), "url": given["url"]}
    if isinstance(case.body, (dict, list)):
        case.body = with_known(case.body, known)
    elif path in given["files"] and is_real and is_sound:
        case.body = given["files"][path]
    if case.query:
        case.query = with_known(dict(case.query), known)
    ids = given["paths"].get(path)
    if ids and is_real:
        is_ending = path.endswith(endings) or (method, path[-1]) == ("DELETE", "}")
        case.path_parameters = {**case.path_parameters, **ids[-1 if is_ending else 0]}
    # Schemathesis also uses ids that it has read in replies, and must not end the key or the link that it needs.
    if path in given["spared"] and given["spared"][path] in case.path_parameters.values():
        case.path_parameters = dict.fromkeys(case.path_parameters, "none")


@schemathesis.hook
def after_call(context, case, response):
    with open("replies.txt", "a") as replies:
        print(response.status_code, case.operation.label, file=replies)


send = requests.Session.send


def send_if_local(session, request, **kwargs):
    """Some checks send requests of their own, which pass no hook."""
    try:
        body = json.loads(request.body or "null")
    except (TypeError, ValueError):
        body = None
    is_foreign = isinstance(body, dict) and isinstance(body.get("url"), str) and body["url"] != given["url"]
    if is_foreign or not request.url.startswith(given["api"] + "/"):
        raise RuntimeError("this request would lead away from the test's servers, so it was not sent")
    return send(session, request, **kwargs)


requests.Session.send = send_if_local
