"""Which records and stretches of each database the tests and benchmarks use."""

EXCERPTS = {
    "slp01a": {3840: 586},
    "slp01b": {1410: 583, 2610: 583, 5010: 583, 9210: 583},
    "slp02a": {240: 1192, 9240: 592},
    "slp02b": {210: 581, 3810: 581, 6210: 581, 8010: 581},
    "slp04": {
        1440: 593,
        2640: 593,
        5040: 593,
        8040: 1193,
        9840: 593,
        15240: 593,
        17640: 593,
        19440: 593,
        21240: 593,
    },
    "slp14": {7440: 583, 15840: 583},
    "slp37": {
        2640: 585,
        3840: 585,
        5040: 585,
        8640: 585,
        11040: 585,
        13440: 585,
        14640: 585,
        18240: 585,
        19440: 585,
        20640: 585,
    },
    "slp41": {810: 1172, 2610: 572, 5010: 572, 8010: 572, 14010: 572, 21810: 1172},
    "slp45": {210: 585, 2010: 1185, 5610: 1185, 20610: 1185},
    "slp48": {210: 587, 1410: 587, 3810: 587, 5610: 1187, 9210: 587, 12210: 1787, 15810: 587},
    "slp60": {210: 581, 3210: 581, 5010: 581, 6810: 581, 10410: 581, 14010: 581},
    "slp67x": {2610: 578},
}
"""For each record of the Polysomnographic Database, the start and the length of its excerpts in seconds."""

NIGHTS = {
    "slp01a": 17.0, "slp01b": 22.3, "slp02a": 34.0, "slp02b": 22.2, "slp04": 59.8, "slp14": 30.7,
    "slp37": 100.8, "slp41": 60, "slp45": 5, "slp48": 46.8, "slp60": 59.2, "slp67x": 0.7,
}  # fmt: skip
"""Its whole nights, with the apnea-hypopnea index that the database gives for each."""

PRESSURE_UNTIL_S = 4000
"""The documented figures come from beat tables whose pressure ends here."""

ARRHYTHMIAS = (
    101, 106, 108, 109, 112, 114, 115, 116, 118, 119, 122, 124,
    201, 203, 205, 207, 208, 209, 215, 220, 223, 230,
)  # fmt: skip
APNEA_NIGHTS = tuple(
    f"{group}{number:02}"
    for group, count in (("a", 20), ("b", 5), ("c", 10))
    for number in range(1, count + 1)
)
MONITORS = ("v140s", "v218s", "v309l", "v370s", "v381l", "v466s", "v648s")
MONITOR_S = 280
EEG_NIGHT = "ucddb018"
