"""Small workbooks in the layouts that EMSA publishes, with invented ships."""

import openpyxl

BERTH = "emissions which occurred within ports under a MS jurisdiction at berth [m tonnes]"
UNTIL_2023 = {
    "imo": "IMO Number",
    "name": "Name",
    "type": "Ship type",
    "year": "Reporting Period",
    "fuel": "Total fuel consumption [m tonnes]",
    "co2": "Total CO₂ emissions [m tonnes]",
    "berth": f"CO₂ {BERTH}",
    "hours": "Annual Total time spent at sea [hours]",
    "per_mile": "Annual average Fuel consumption per distance [kg / n mile]",
}
SINCE_2024 = {
    **{key: UNTIL_2023[key] for key in ("imo", "name", "type", "year")},
    "company_imo": "IMO Number",
    "company": "Name",
    "decoy_1": "Total CO₂eq emissions [m tonnes]",
    "decoy_2": f"CO₂eq {BERTH}",
    "decoy_3": "Fuel consumption per distance on laden voyages [kg / n mile]",
    **{key: UNTIL_2023[key] for key in ("fuel", "co2", "berth")},
    "hours": "Time spent at sea [hours]",
    "per_mile": "Fuel consumption per distance [kg / n mile]",
}
SHIP = {"imo": "9000003", "name": "INVENTED", "type": "Container ship", "year": 2023, "company_imo": "5000001"}
SHIP |= {"fuel": 5000, "co2": 15_570, "berth": 1557, "hours": 5000, "per_mile": 100}


def workbook(path, sheets, layout=UNTIL_2023):
    """`sheets` holds, by name, each row's changes to `SHIP`."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in (["Ship"], [None, "Totals"], list(layout.values())):
            sheet.append(row)
        for row in rows:
            sheet.append([(SHIP | row).get(key, 7) for key in layout])
    path.parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    return path
