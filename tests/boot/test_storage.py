"""Pages, segments and regions in the running kernel."""
import json
import re

import pytest
from harness import TEST_ISO, BareMachine, Console, script

TESTS = ("--iso", TEST_ISO)
RELOADABLE, REUSABLE, REENTRANT, TRANSIENT = range(4)
PINNED, REFRESHABLE = 1, 2


def figures(text):
    sizes = re.findall(r"^ *([A-Z][A-Z /']+?) +(\d+)K$", text, re.MULTILINE)
    return {name: int(kilobytes) for name, kilobytes in sizes}


def storage(console):
    return figures(console.command("STORAGE"))


def hold(console, line):
    """Starts a job, and lets it fill its storage and come to its wait."""
    job = console.execute(line + "; SW 0 1")
    console.until(f"WY {job}", "WAYT")
    return job


def let_go(console, job):
    console.send(f"SE {job} 0 OFF\r")
    return console.expect(rf"={job} (EOJ|DS-ED)").string


@pytest.mark.parametrize(
    "core, processors, policy", [(64, 1, "s36"), (256, 2, "ummps"), (1024, 1, "gismo")]
)
def test_jobs_of_all_three_kinds_ask_for_8_times_core_and_check_their_data(
    tmp_path, core, processors, policy
):
    jobs = [
        f"PAGES {core * 2} 3",
        f"PAGES {core} 3",
        f"SEGS {core * 2} 3",
        f"SEGS {core} 3",
        *[f"REGION {core // 2} 3"] * 4,
    ]
    lines = ["EX SPIN 1", "WAIT", "STORAGE", "ML 0", *("EX " + job + "; SW 0 1" for job in jobs)]
    with Console(
        *TESTS,
        "--core",
        f"{core}K",
        "--cpus",
        processors,
        "--policy",
        policy,
        "--stats",
        tmp_path / "stats",
    ) as console:
        replies = "".join(console.command(line) for line in lines)
        console.command("ML 8")
        console.until("MX", r"(WAYT[^$]*){8}")
        numbers = re.findall(r"=(\d+) PP", replies)
        console.send("".join(f"SE {number} 0 OFF\r" for number in numbers) + "WAIT\rML\r")
        assert console.expect("MIX LIMIT").string.count("CHECKED") == 8
        before, after = figures(replies), storage(console)
        console.send("SHUTDOWN\r")
        assert console.process.wait(60) == 0
    assert after == before
    stats = json.loads((tmp_path / "stats").read_text())
    assert all(
        stats[f"{what}_{way}"] for what in ("page", "segment", "swap") for way in ("ins", "outs")
    )


def test_the_backing_store_is_in_ram_when_there_is_no_disk():
    with BareMachine() as console:
        jobs = [hold(console, "PAGES 12000 2") for _ in range(3)]
        assert storage(console)["IN USE"] > 0
        assert all("PAGES CHECKED" in let_go(console, job) for job in jobs)


def test_more_jobs_than_frames_all_finish():
    replies = script(["ML 0"] + ["EX PAGES 32 3"] * 40 + ["ML 40", "WAIT"], *TESTS, "--core", "64K")
    assert replies.count("PAGES CHECKED") == 40


def test_referenced_pages_stay_and_unchanged_ones_are_not_written_again():
    replies = script(["FAVOUR", "TRCTP 4096 STORAGE"], *TESTS, "--core", "64K")
    ins = [int(address, 16) // 4096 for address in re.findall(r"page (\w+) in", replies)]
    outs = [int(address, 16) // 4096 for address in re.findall(r"page (\w+) out", replies)]
    assert len(ins) >= 2 * 84 and len([page for page in ins if page < 4]) <= 4
    assert sorted(page for page in outs if page >= 4) == list(range(4, 100))


def test_the_pdp_does_the_transfers_while_another_job_runs():
    replies = script(
        ["EX SPIN", "PAGES 200 2; PR 14", "TRCTP 4096 DISPATCH SVC"], *TESTS, "--core", "64K"
    )
    assert re.search(r"SVC +PDP =\d+ +PDP_TRANSFER DELAYED\n.* DISPATCH +SPIN ", replies)


def test_a_job_that_is_not_relocatable_has_no_guest_storage():
    assert "does not run relocatable" in script("ABSOLUTE", *TESTS, status=1)


def test_a_full_window_overlays_its_own_segments():
    assert re.search(r"[1-9]\d* MOVES\nSEGS CHECKED", script("SEGS 400 3 64", *TESTS))


def test_code_is_shared_between_copies_and_cannot_be_written():
    with Console(*TESTS) as console:
        for _ in range(3):
            hold(console, "SEGS 100 2")
        assert storage(console)["SEGMENTS"] == -(-(6000 + 3 * (1000 + 102400)) // 1024)
        assert "protection exception writing" in console.command("SEGS 8 1; SW 3 1")


def test_a_segments_priority_decays_unless_it_is_used():
    with Console(*TESTS, "--core", "128K") as console:
        job = hold(console, "SEGS 400 2")
        trace = console.command("TRCTP 4096 STORAGE")
        console.command("THINK 1 2500 0")
        let_go(console, job)
        later = console.command("TRCTP 4096 STORAGE")[len(trace):]
    assert re.search(r"at priority 1[0-2]\n", trace)
    assert re.search(r"out, at priority 0\n", later)


def test_a_job_that_reaches_no_safe_point_is_rolled_out_and_comes_back_in_place():
    with Console(*TESTS, "--core", "128K") as console:
        deaf = console.execute("SEGS 100 2; SW 1 1; SW 2 1")
        console.until("STATUS", rf"{deaf} SEGS .* 10\d\n")
        assert "REGION CHECKED" in console.command("REGION 100 2")
        assert "rolled out" in console.command(f"TRCTP STORAGE ={deaf}")
        console.send(f"SE {deaf} 1 OFF\r")
        assert "0 MOVES\nSEGS CHECKED" in console.expect(f"={deaf} EOJ").string


def test_n_second_rolls_out_stopped_and_long_waiting_jobs():
    with Console(*TESTS) as console:
        jobs = [hold(console, line) for line in ("PAGES 100 2", "SEGS 100 2", "REGION 100 2")]
        waiter = hold(console, "PAGES 100 2; MP 0")
        for job in jobs:
            console.command(f"{job}ST")
        console.command("NS")
        assert console.command("MX").count("STOPPED, ROLLED OUT") == 3
        console.command("NS")
        assert "WAYT, ROLLED OUT" in console.command(f"WY {waiter}")
        assert "ROLLOUT=4" in console.command("WM")
        assert [storage(console)[kind] for kind in ("PAGES", "SEGMENTS", "REGIONS")] == [0, 0, 0]
        for job in jobs:
            console.command(f"{job}GO")
        assert all("CHECKED 100K" in let_go(console, job) for job in [*jobs, waiter])
        assert "ROLLS IN 4, OUT 4" in console.command("STORAGE")


def test_thrashing_is_warned_of():
    with Console(*TESTS, "--core", "64K") as console:
        console.execute("PAGES 400 100000")
        console.expect("SYSTEM IS THRASHING")


@pytest.mark.parametrize(
    "execution, copies, waiting",
    [(REENTRANT, 1, 0), (REUSABLE, 1, 2), (RELOADABLE, 3, 0), (TRANSIENT, 0, 2)],
)
def test_example_a1_three_users_of_one_program(execution, copies, waiting):
    with Console(*TESTS) as console:
        jobs = [console.execute(f"PROGRAM 4 {execution} 0; SW 0 1") for _ in range(3)]
        console.until(
            "MX", rf"(PROGRAM .* WAYT\n){{{3 - waiting}}}(PROGRAM .* STATUS\n){{{waiting}}}"
        )
        assert storage(console)["REGIONS"] == 4 * copies
        console.send("".join(f"SE {job} 0 OFF\r" for job in jobs) + "WAIT\rML\r")
        assert console.expect("MIX LIMIT").string.count("PROGRAM CHECKED") == 3
        assert storage(console)["REGIONS"] == 0


@pytest.mark.parametrize("execution, kilobytes", [(RELOADABLE, 150), (REENTRANT, 54)])
def test_example_a2_five_users_of_24_kb_with_6_kb_of_buffers(execution, kilobytes):
    with Console(*TESTS) as console:
        for _ in range(5):
            hold(console, f"PROGRAM 24 {execution} 6")
        assert storage(console)["REGIONS"] == kilobytes


def test_the_swapper_takes_long_waits_first_by_the_24_kb_rule_and_spares_the_pinned():
    with Console(*TESTS, "--core", "128K") as console:
        pinned = hold(console, f"REGION 30 2 {PINNED}")
        oldest, newer = hold(console, "REGION 50 2"), hold(console, "REGION 48 2")
        console.command("THINK 1 100 0")
        assert "REGION CHECKED" in console.command("REGION 18 1")
        assert re.findall(r"=(\d+) +swapped (.*)", console.command("TRCTP STORAGE")) == [
            (str(oldest), "out at step 1, 24 KB")
        ]
        assert "does not fit in core" in console.command("REGION 100 1")
        assert "does not fit in core" in console.command(f"REGION 40 1 {PINNED}")
        assert all("CHECKED" in let_go(console, job) for job in (pinned, oldest, newer))


def test_refreshable_and_reentrant_storage_is_never_written_out():
    with Console(*TESTS, "--core", "64K") as console:
        jobs = [
            hold(console, f"PROGRAM 24 {RELOADABLE} 0 {REFRESHABLE}"),
            hold(console, f"PROGRAM 20 {REENTRANT} 0"),
        ]
        images = storage(console)["IN USE"]
        console.command("REGION 64 1")
        assert (storage(console)["REGIONS"], storage(console)["IN USE"]) == (0, images)
        assert all("CHECKED" in let_go(console, job) for job in jobs)
        assert "protection exception" in console.command(f"PROGRAM 2 {REENTRANT} 0; SW 3 1")


def test_swap_in_goes_by_priority_and_guarantees_an_interval():
    with Console(*TESTS, "--core", "64K") as console:
        console.command("ML 0")
        low, high, first = (console.execute(f"REGION 48 1000000; PR {p}") for p in (0, 13, 15))
        console.command("ML 3")
        console.until("TRCTP 100 STORAGE", r"(swapped in[^$]*){4}")
        swaps = re.findall(
            r"([\d.]+) .*=(\d+) +swapped (in|out at step \d)", console.command("TRCTP 100 STORAGE")
        )
    assert swaps[0][1:] in [(str(first), "out at step 3"), (str(low), "out at step 2")]
    for (came, job, what), (went, victim, _) in zip(swaps, swaps[1:]):
        if what == "in":
            assert victim == job and float(went) - float(came) >= 0.39
    assert str(high) in {job for _, job, what in swaps if what == "in"}


def test_when_the_backing_store_is_full_the_job_that_asked_ends_with_a_message():
    with Console(*TESTS, "--core", "64K", "--backing-store", "256K") as console:
        bystander = hold(console, "PAGES 40 2")
        for line in ("PAGES 1000 2", "SEGS 1000 2"):
            assert "the backing store is full" in console.command(line)
        assert "PAGES CHECKED" in let_go(console, bystander)
        assert storage(console)["IN USE"] == 0


def test_a_page_fault_does_not_cost_a_job_its_turn():
    lines = ["EX SPIN; PR 2", "PAGES 400 3; PR 2", "TRCTP 4096 DISPATCH"]
    trace = script(lines, *TESTS, "--core", "64K")
    resumed = re.findall(r"PAGES .*for the supervisor\n(.*)", trace)
    assert len(resumed) > 100 and sum("SPIN" in line for line in resumed) < len(resumed) / 10


def test_a_rolled_out_job_comes_back_though_core_has_been_pinned_meanwhile():
    with Console(*TESTS, "--core", "256K") as console:
        job = hold(console, "SEGS 600 2")
        for line in (f"ST {job}", "NS", f"GO {job}"):
            console.command(line)
        hold(console, f"REGION 100 1 {PINNED}")
        assert "SEGS CHECKED" in let_go(console, job)
