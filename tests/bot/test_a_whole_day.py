"""One day through the real bot. After each event, `told` lists everybody who got a new message."""


def test_a_day_with_a_cancellation_and_a_breakdown(world):
    maryam = world.admin
    ali, sara, omid, leila = (world.member(name) for name in ("Ali", "Sara", "Omid", "Leila"))
    reza, hamid = world.member("Reza", "V1"), world.member("Hamid", "V2")
    world.member("Bystander")
    world.at("06:00")
    offer, v1, v2 = "Shall I book this?", ["📋 V1 on Mon 4 Jan"], ["📋 V2 on Mon 4 Jan"]
    set_off = "⏰ Nearly time to set off · Mon 4 Jan"

    ali.book_round_trip("HQ Plant 9:00 2", "1 h")
    assert world.told() == {"Ali": [offer], "Reza": v1}
    sara.book("HQ Plant 9:05")
    assert world.told() == {"Sara": [offer], "Reza": v1}
    omid.book("Depot HQ 9:00")
    assert world.told() == {"Omid": [offer], "Hamid": v2}
    leila.book("HQ Depot 10:25 3")
    assert world.told() == {"Leila": [offer], "Hamid": v2}

    world.at("06:30")
    assert world.told() == {"Reza": v1, "Hamid": v2}

    world.at("08:00")
    omid.tap("Cancel ride", "Yes")
    assert world.told() == {"Hamid": v2, "Omid": ["✖ You cancelled ride #3."]}
    assert "10:10 Depot → Head office, empty" in hamid.screen
    assert "Omid" not in hamid.screen

    world.at("08:50")
    leaves = ["⏰ Your ride leaves Head office at 09:00"]
    assert world.told() == {"Ali": leaves, "Sara": leaves, "Reza": [f"{set_off} · V1"]}
    reza.tap("At the pickup")
    here = ["📍 Your car is here, at Head office"]
    assert world.told() == {"Ali": here, "Sara": here}

    # V1 will not start again at the Plant, where it waits for Ali. V2 is promised to Leila.
    world.at("09:40")
    maryam.send("/fleet V1")
    assert "1 ride is cancelled" in maryam.tap("Take out of service", "Now", "The rest of that day")
    maryam.news()
    assert world.told() == {}
    maryam.tap("Confirm")
    assert world.told() == {
        "Ali": ["✖ Sorry, your way back is cancelled"],
        "Reza": ["🔄 Job changed · Mon 4 Jan · V1"],
    }

    assert "10:05 Plant → Head office" in ali.tap("10:05", "Confirm")
    assert world.told() == {"Ali": [offer], "Hamid": v2}

    world.at("09:45")
    assert world.told() == {"Hamid": [f"{set_off} · V2"]}
    hamid.tap("Got it")
    world.at("09:55")
    assert world.told() == {"Ali": ["⏰ Your ride leaves Plant at 10:05"]}
    world.at("10:15")
    assert world.told() == {
        "Leila": ["⏰ Your ride leaves Head office at 10:25"],
        "Hamid": [f"{set_off} · V2"],
    }
    world.at("10:25")
    assert world.told() == {"Maryam": ["⚠️ V2 should have set off at 10:25, and has not answered"]}
    hamid.tap("Running late", "5 min", on="Leila")
    assert world.told() == {
        "Leila": ["🐢 Your car is running about 5 min late"],
        "Hamid": ["🐢 You reported a delay. Pickup at Head office at 10:30."],
    }

    world.at("19:00")
    assert world.told() == {}
    assert "4 bookings on Mon 4 Jan" in maryam.send("/bookings")
