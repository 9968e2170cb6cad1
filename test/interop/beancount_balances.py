"""Loads a Beancount journal from stdin, and prints its errors and each account's balance in cents as JSON."""

import collections
import json
import sys

from beancount import loader

entries, errors, _ = loader.load_string(sys.stdin.read())
balances = collections.Counter()
for entry in entries:
    for posting in getattr(entry, "postings", []):
        balances[posting.account.split(":", 1)[1]] += int(posting.units.number * 100)

standing = {account: cents for account, cents in balances.items() if cents}
json.dump({"errors": [error.message for error in errors], "balances": standing}, sys.stdout)
