"""Made-up tables, which every database and a CSV file are given alike."""

import calendar
import csv
import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal

CLASSES = ["motor", "O'Brien; --", 'a\\b "c", 100% ${env:HOME} ?', "Émile"]
ODD_COLUMN = 'Paid "net"; -- `100%s`\\'
MONEY = "DECIMAL(18, 2)"


def month_end(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def money(amount):
    return Decimal(f"{amount:.2f}")


def transactions():
    """A row for each movement of each claim, from 2021 to the middle of 2025."""
    draw = random.Random(21)
    for number in range(160):
        accident = date(2021, 1, 1) + timedelta(draw.randrange(1500))
        reported = day = accident + timedelta(draw.choice([0, 3, 40, 200]))
        steps = draw.randint(1, 5)
        days = [day := day + timedelta(draw.choice([0, 1, 20, 90, 200])) for _ in range(steps)]
        closes = draw.random() < 0.7
        shared = {
            "Claim": f"SECRET-{number}",
            "Class": draw.choice(CLASSES),
            "Region": draw.choice(["north", " North\t", "NORTH", "south", "NA", "n/a", "", None]),
            "Cat": draw.choice([None, None, "", "Flood"]),
            "Currency": draw.choice(["GBP", "GBP", "USD", "eur"]),
            "Accident": accident,
            "AccidentKey": int(accident.strftime("%Y%m%d")),
            "AccidentStart": accident.replace(day=1),
            "Year": accident.year,
            "Month": accident.month,
            "Quarter": f"{accident.year}Q{(accident.month + 2) // 3}",
            "Reported": reported,
            "Large": draw.choice([True, False, None]),
            "Share": draw.choice([0.1, 0.25, 1 / 3, 1.0]),
            "Parts": draw.choice([2, 3, 7]),
        }
        balance = Decimal(0)
        for step, day in enumerate(days):
            is_closed = closes and step == steps - 1 or draw.random() < 0.15
            paid = money(draw.choice([0, -80, 50, 900, 4000]) * draw.random())
            before, balance = balance, money(0 if is_closed else 3000 * draw.random())
            if day > date(2025, 6, 30):
                break
            yield shared | {
                "Date": day,
                "Time": datetime.combine(day, time(9 + step, 30)),
                "MonthEnd": month_end(day),
                "Lag": day.year - accident.year + 1,
                "Settled": day if is_closed else None,
                "Status": "Closed" if is_closed else draw.choice(["Open", "re-opened"]),
                "PaidIn": draw.choice(["GBP", "USD"]),
                "Paid": paid,
                ODD_COLUMN: paid,
                "Float": float(paid),
                "Patchy": draw.choice([float(paid), None, float("nan")]),
                "Whole": int(paid),
                "CaseMove": balance - before,
                "Balance": balance,
            }


def register():
    """A row for each claim."""
    return list({row["Claim"]: row for row in transactions()}.values())


def positions():
    """A cumulative triangle, with a hole, and the premium again in each row."""
    for line, size in [("motor", 100), ("O'Brien; --", 7)]:
        for year in range(2021, 2025):
            for valued in range(year, 2025):
                paid = money(size * (year - 2000) * (2 - 0.6 ** (valued - year)))
                yield {
                    "Line": line,
                    "Year": year,
                    "Valuation": valued,
                    "YearEnd": date(valued, 12, 31),
                    "Age": 12 * (valued - year + 1),
                    "Paid": None if (year, valued) == (2021, 2022) else paid,
                    "Premium": money(size * year),
                    "Estimate": money(size * valued),
                }


def faulty():
    """Each kind of fault in a few rows, for `where` to pick out."""
    sound = {
        "Claim": "SECRET-1",
        "Accident": date(2023, 5, 20),
        "Year": 2023,
        "Date": date(2024, 6, 10),
        "Settled": date(2024, 7, 1),
        "Status": "Open",
        "Currency": "GBP",
        "Paid": 10.0,
        "Parts": 2,
        "Code": "12",
    }
    early = {"Date": date(2022, 12, 5)}
    faults = {
        "no origin": [{"Accident": None}],
        "no date": [{"Date": None}],
        "no amount": [{"Paid": None}],
        "not a number": [{"Paid": float("nan")}],
        "infinite": [{"Paid": float("inf")}],
        "a day early": [{"Date": date(2023, 5, 19)}],
        "cancelling": [early | {"Paid": 5.0}, early | {"Paid": -5.0}],
        "early and nil": [early | {"Paid": 0.0}, early | {"Paid": None}],
        "early and empty": [{"Date": date(2023, 5, 19), "Paid": None}],
        "no claim": [{"Claim": None}],
        "two origins": [{"Accident": date(2022, 5, 20)}],
        "two balances": [{"Paid": 11.0}],
        "two currencies": [{"Currency": "USD", "Date": date(2024, 8, 8)}],
        "no rate": [{"Currency": "JPY"}],
        "no currency": [{"Currency": None}],
        "no status": [{"Status": "Pending"}],
        "two statuses": [{"Status": "Closed"}],
        "settled early": [{"Settled": date(2024, 6, 9)}],
        "no parts": [{"Parts": 0}],
        "wordy": [{"Code": "twelve"}],
    }
    for kind, changes in faults.items():
        for change in [{}, *changes]:
            yield {"Kind": kind} | sound | change


TABLES = {
    "claims": list(transactions()),
    "register": register(),
    "positions": list(positions()),
    "faulty": list(faulty()),
}

TYPES = {
    str: "TEXT",
    int: "INTEGER",
    bool: "BOOLEAN",
    float: "FLOAT8",
    Decimal: MONEY,
    date: "DATE",
    datetime: "TIMESTAMP",
}


def types(name):
    rows = TABLES[name]
    filled = {column: next(r[column] for r in rows if r[column] is not None) for column in rows[0]}
    return {column: TYPES[type(cell)] for column, cell in filled.items()}


def write_csv(name, path):
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(TABLES[name][0]))
        writer.writeheader()
        writer.writerows(TABLES[name])
