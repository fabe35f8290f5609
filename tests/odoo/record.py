"""Seeds a simulated plant in a running Odoo, and saves what its export dialog and its API give back.

usage: record.py URL FOLDER. `make odoo` starts that Odoo and runs this. plant.json has what was entered.
"""

import json
import random
import re
import sys
import time
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

import requests

URL, FOLDER = sys.argv[1], Path(sys.argv[2])
LANGUAGES = {"en": "en_US", "de": "de_DE", "fr": "fr_FR", "es": "es_ES", "pt": "pt_BR"}
FIRST, LAST, PAGE = date(2021, 1, 4), date(2025, 12, 15), 250
LISTS = {
    "requests": (
        "maintenance.request",
        "name equipment_id category_id request_date schedule_date close_date maintenance_type duration "
        "stage_id kanban_state archive",
    ),
    "equipment": (
        "maintenance.equipment",
        "name serial_no category_id model assign_date effective_date scrap_date cost active",
    ),
    "services": (
        "fleet.vehicle.log.services",
        "date description service_type_id vehicle_id odometer amount state",
    ),
    "vehicles": (
        "fleet.vehicle",
        "license_plate model_id category_id acquisition_date write_off_date state_id active",
    ),
}
session, chance = requests.Session(), random.Random(1)
session.trust_env = False


def post(path, **params):
    reply = session.post(URL + path, json={"jsonrpc": "2.0", "method": "call", "params": params}).json()
    if "error" in reply:
        sys.exit(reply["error"]["data"]["message"])
    return reply


def reply_to(model, method, *args, lang="en_US", **kwargs):
    kwargs["context"] = {"lang": lang, "active_test": False, "tracking_disable": True}
    return post("/web/dataset/call_kw", model=model, method=method, args=args, kwargs=kwargs)


def call(*args, **kwargs):
    return reply_to(*args, **kwargs)["result"]


def seed_plant():
    """Each working time is a sixth shorter than the last. One machine is scrapped, one archived, two down."""
    stages = {one["name"]: one["id"] for one in call("maintenance.stage", "search_read", [], ["name"])}
    own_stage = call("maintenance.stage", "create", {"name": "Handed over", "done": True, "sequence": 5})
    groups = {
        name: call("maintenance.equipment.category", "create", {"name": name}) for name in ("Pump", "Press")
    }
    failures, orders, retired, down = Counter(), [], [], []
    for number in range(40):
        group, serial = ("Pump", "Press")[number % 2], number % 5 != 0 and f"SN-{number:03}"
        # Names repeat, so that only the serial number tells some machines apart.
        name, day = f"{group} {number // 4 if serial else 100 + number}", FIRST + timedelta(9 * number)
        shown, end = f"{name}/{serial}" if serial else name, date(2025, 3, 1) if number < 2 else LAST
        machine = {
            "name": name,
            "serial_no": serial,
            "category_id": groups[group],
            "effective_date": str(day),
        }
        machine |= {"cost": 25_000, "scrap_date": number == 0 and str(end), "active": number != 1}
        common = {"equipment_id": call("maintenance.equipment", "create", machine), "name": "Simulated"}
        retired += [shown] * (number < 2)

        def order(start, days, stage, common=common, **more):
            dates = {"request_date": str(start), "schedule_date": f"{start} 08:00:00"}
            dates |= {
                "schedule_end": f"{start} 09:00:00",
                "close_date": days is not None and str(start + timedelta(days)),
            }
            orders.append(common | dates | {"stage_id": stage, "maintenance_type": "corrective"} | more)

        while (
            day := day + timedelta(5 + round(chance.gammavariate(6, 55) / 1.2 ** failures[shown]))
        ) < end - timedelta(9):
            days = chance.randint(1, 3)
            order(day, days, chance.choice([stages["Repaired"], stages["Repaired"], own_stage]))
            failures[shown], day = failures[shown] + 1, day + timedelta(days)
            if failures[shown] == 14:
                break
        order(date(2024, 6, 3) + timedelta(number), 0, stages["Repaired"], maintenance_type="preventive")
        if number in (2, 3):
            order(LAST, None, stages["In Progress"])
            failures[shown] += 1
            down.append(shown)
        elif number in (4, 5, 6):
            order(LAST - timedelta(3), None, stages["New Request"], archive=True)
        elif number in (7, 8):
            order(date(2027, 6, 1), None, stages["New Request"], maintenance_type="preventive")
    call("maintenance.request", "create", orders)
    return {"failures": failures, "retired": retired, "down": down}


def seed_fleet():
    brand = call("fleet.vehicle.model.brand", "create", {"name": "Acme"})
    category = call("fleet.vehicle.model.category", "create", {"name": "Vans"})
    model = call("fleet.vehicle.model", "create", {"name": "Van", "brand_id": brand, "category_id": category})
    types = [
        call("fleet.service.type", "create", {"name": name, "category": "service"})
        for name in ("Repair", "Inspection")
    ]
    failures, cost = Counter(), 0
    for number in range(6):
        van = {"model_id": model, "license_plate": f"AB-{number}", "acquisition_date": str(FIRST)}
        van = call("fleet.vehicle", "create", van)
        for visit in range(1, 9):
            days, amount = 200 * visit + 7 * number, chance.randint(100, 900)
            state = "cancelled" if visit == 5 else "done"
            service = {
                "vehicle_id": van,
                "date": str(FIRST + timedelta(days)),
                "amount": amount,
                "state": state,
            }
            call(
                "fleet.vehicle.log.services",
                "create",
                service | {"service_type_id": types[visit % 4 == 0], "odometer": 60 * days},
            )
            if state == "done" and visit % 4:
                failures[f"Acme/Van/AB-{number}"] += 1
                cost += amount
    return {"failures": failures, "cost": cost}


def export(name, language, suffix, groupby=()):
    """As the dialog does it, which takes the headers from the server's list of fields."""
    (model, names), lang = LISTS[name], LANGUAGES[language]
    about = call(model, "fields_get", names.split(), ["string", "type"], lang=lang)
    fields = [
        {"name": one, "label": about[one]["string"], "type": about[one]["type"]} for one in names.split()
    ]
    data = {
        "model": model,
        "fields": fields,
        "ids": False,
        "domain": [],
        "groupby": groupby,
        "import_compat": False,
    }
    data["context"] = {"lang": lang, "active_test": False}
    reply = session.post(f"{URL}/web/export/{suffix}", data={"data": json.dumps(data), "csrf_token": token})
    reply.raise_for_status()
    (FOLDER / f"{name}-{language}{'-grouped' * bool(groupby)}.{suffix}").write_bytes(reply.content)


def save(name, content):
    (FOLDER / f"{name}.json").write_text(json.dumps(content, separators=(",", ":")) + "\n")


for _ in range(300):
    try:
        post(
            "/web/session/authenticate", db="plant", login="admin", password="admin"
        )  # a new database's default
        break
    except requests.ConnectionError:
        time.sleep(1)
FOLDER.mkdir(exist_ok=True)
save("plant", {"maintenance": seed_plant(), "fleet": seed_fleet()})
token = re.search(r'csrf_token: "(\w+)"', session.get(f"{URL}/odoo").text)[1]
for name, (model, names) in LISTS.items():
    for language in LANGUAGES:
        export(name, language, "csv")
    save(f"{name}-search_read", reply_to(model, "search_read", [], names.split()))
    wanted = {one: {"fields": {"display_name": {}}} if one.endswith("_id") else {} for one in names.split()}
    offsets = range(0, call(model, "search_count", []), PAGE)
    pages = [reply_to(model, "web_search_read", [], wanted, offset=at, limit=PAGE) for at in offsets]
    save(f"{name}-web_search_read", pages)
export("requests", "en", "xlsx", ["equipment_id"])
export("equipment", "en", "xlsx", ["category_id"])
