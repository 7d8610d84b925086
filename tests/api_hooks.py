"""For scripts/check-api. A wholly random row is refused at once, so most become a sound row with one random value."""

import random
from datetime import UTC, datetime, timedelta

import schemathesis


def sound_values(chance):
    today = datetime.now(UTC).date()
    day = str(today - timedelta(chance.randrange(60)))
    return {
        "action": "buy",
        "aircraft": chance.choice(["SIM-131", "SIM-132"]),
        "category": f"Fault {chance.randrange(5)}",
        "clock": "hours",
        "component": chance.choice(["C-130 turbine", "737 brake", "Oil filter"]),
        "currency": "CHF",
        "group": "Tires",
        "hours": chance.randrange(1, 700),
        "limit": 9000,
        "month": str(today + timedelta(90)),
        "movement": chance.choice(["order", "receive", "issue"]),
        "part": "P-1",
        "reason": "a test",
        "serial": f"S{chance.randrange(20)}",
        "source_id": f"W{chance.randrange(20)}",
        "station": "OSL",
        "type": "C-130",
        **dict.fromkeys(["date", "installed_on", "sent_on"], day),
        **dict.fromkeys(
            [
                "hours_flown",
                "on_hand",
                "position",
                "quantity",
                "rate",
                "replace_at",
                "time",
                "value",
            ],
            chance.randrange(1, 5),
        ),
    }


# What a row needs besides its required keys.
ALSO = {
    "flights": ["hours_flown"],
    "flying": ["hours"],
    "installations": ["source_id"],
    "lives": ["component"],
    "removals": ["position", "source_id"],
    "repairs": ["source_id"],
    "usage": ["hours"],
}


@schemathesis.hook
def before_call(context, case, kwargs):
    chance = random.Random(repr(case.body))
    if not isinstance(case.body, dict) or chance.random() < 0.2:
        return
    schema = case.operation.definition.raw["requestBody"]["content"][
        "application/json"
    ]["schema"]
    sound = sound_values(chance)
    keys = schema["required"] + ALSO.get(case.path.rsplit("/")[-1], [])
    odd = chance.sample(sorted(case.body.items()), min(1, len(case.body)))
    case.body = {key: sound[key] for key in keys} | dict(odd)
    case.headers.pop("Idempotency-Key", None)
