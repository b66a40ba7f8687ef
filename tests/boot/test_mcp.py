"""The MCP: admission, N-SECOND and the operator's commands."""
import json
import re

from harness import ROOT, TEST_ISO, Console, glasshouse, script

TESTS = ("--iso", TEST_ISO)
TIME = r"TIME = \d\d:\d\d:\d\d\.\d"


def events(replies):
    return re.findall(r"=(\d+) (BOJ|EOJ|DS-ED)", replies)


def change_causes(console):
    line = re.search("CHANGE BIT:(.*)", console.command("WM"))[1]
    return {cause: int(count) for cause, count in re.findall(r"(\w+)=(\d+)", line)}


def test_boj_printing_and_eoj_have_the_b1000s_form():
    assert re.fullmatch(
        rf"SPIN =(\d+) BOJ\. PP=7, MP=5 {TIME}\n"
        rf"SPIN: 2 ROUNDS, CHECK \w+\nSPIN =\1 EOJ\. {TIME}\n",
        script(["EX SPIN 2; PR 7; MP 5", "WAIT"]),
    )


def test_with_ml_2_a_third_job_waits_and_starts_at_the_first_eoj():
    with Console() as console:
        console.command("ML 2")
        first, second, third = (console.execute("SPIN") for _ in range(3))
        assert "SCHEDULED, HELD BY THE MIX LIMIT" in console.command(f"{third}WY")
        assert console.command(f"TRCTP DISPATCH ={third}") == ""
        console.send(f"SE {second} 0\r")
        assert events(console.expect(f"={third} BOJ").string) == [
            (str(second), "EOJ"),
            (str(third), "BOJ"),
        ]
        assert f"={first} PP=4, MP=4 EXECUTING" in console.command("MX")


def test_each_job_queue_has_a_mix_limit_of_its_own():
    replies = script(["ML 1 QUEUE 3", "EX SPIN; QUEUE 3", "EX SPIN; QUEUE 3", "EX SPIN; QUEUE 2"])
    assert replies.count("BOJ") == 2 and replies.count("HELD BY ITS QUEUE'S MIX LIMIT") == 1


def test_wait_and_run_give_the_prompt_back_when_their_jobs_need_the_operator():
    with Console() as console:
        reply = console.command("RUN ASK")
        asker = re.search(r"% ASK =(\d+) WHAT SHALL I PRINT\?\nASK =\1 ACCEPT\.", reply)[1]
        spinner = console.execute("SPIN 300")
        assert "STOPPED" in console.command(f"{spinner}ST")
        console.command("ML 2")
        held = console.execute("SPIN 1")
        assert console.command("WAIT") == ""
        assert "STOPPED" in console.command(f"WY {spinner}")

        console.send(f"{asker}AXtwo  words\r{spinner}GO\rWAIT\rML\r")
        replies = console.expect("MIX LIMIT").string
        assert "\ntwo  words\n" in replies and "SPIN: 300 ROUNDS" in replies
        assert (str(held), "EOJ") in events(replies)


def test_a_stopped_job_uses_no_processor():
    with Console() as console:
        job = console.execute("SPIN")
        console.command(f"ST {job}")
        console.command("THINK 1 100 0")
        used = re.search(r"SPIN .* STOPPED +(\S+)", console.command("STATUS"))[1]
        console.command("THINK 1 300 0")
        assert re.search(r"SPIN .* STOPPED +(\S+)", console.command("STATUS"))[1] == used
        assert re.search(
            rf"DUMP OF SPIN ={job}\n +RIP [^$]* CODE[^$]* DS-ED\. {TIME}",
            console.command(f"{job}DP"),
        )


def test_an_answer_may_come_before_its_accept():
    assert "\nearly\n" in script(["EX ASK; AX early", "WAIT"])


def test_the_operators_causes_of_the_change_bit():
    with Console() as console:
        console.command("ML 0")
        first, second, third = (console.execute("SPIN") for _ in range(3))
        for line, causes in [
            ("EX SPIN", {"SCHEDULED"}),
            ("TR 1200", {"CLOCK"}),
            ("DR 04/01/87", {"CLOCK"}),
            (f"RS {second}", {"EOJ"}),
            (f"RS {first}", {"EOJ", "RS"}),
            (f"{third}PR8", set()),
            (f"{third}PR9", {"PR"}),
            ("JS", {"JS"}),
            ("ML 5 QUEUE 1", set()),
            ("ML 6 QUEUE 1", {"ML"}),
            ("ML 1", {"ML"}),
        ]:
            before = change_causes(console)
            console.command(line)
            after = change_causes(console)
            assert {cause for cause in after if after[cause] != before[cause]} == causes, line
        assert "DATE = 04/01/87 TIME = 12:0" in console.command("TR")
        assert "EXECUTING" in console.command(f"WY {third}")


def test_n_second_enforces_start_times_and_time_limits():
    with Console() as console:
        console.command("TR 1200")
        soon = console.execute("SPIN; START 120003; TIME 1")
        late = console.execute("SPIN 1; START 1800")
        report = console.expect(f"={soon} DS-ED").string
        assert re.search(rf"={soon} BOJ.* 12:00:(0[3-9]|[1-5])", report)
        assert "EXCEEDED ITS TIME LIMIT OF 1 SECONDS" in report
        assert "WAITING STARTTIME" in console.command(f"WY {late}")
        console.send("TR 1800\r")
        console.expect(f"={late} EOJ")


def test_n_second_can_be_forced():
    with Console(*TESTS) as console:
        for _ in range(12):
            console.execute("SLEEPER; SW 0 1")
        job = console.execute("SPIN; TIME 1")
        console.command("NS")
        assert "EVERY 60 SECONDS" in console.command("WM")
        console.until("STATUS", rf"{job} SPIN .* [1-9]\d*\.[1-9]")
        assert "EXCEEDED" in console.command("NS")


def test_the_odt_job_is_restarted_if_it_dies():
    with Console() as console:
        odt = re.search(r"ODT =(\d+)", console.command("MX"))[1]
        console.send(f"{odt}DS\r")
        console.expect(f"ODT ={odt} DS-ED")
        assert re.search(r"ODT =(\d+)", console.command("MX"))[1] != odt
        assert "part of the running system" in console.command("1DS")


def test_a_bad_mix_number_or_value_is_refused_by_name():
    with Console() as console:
        job = console.execute("SPIN")
        for line, cause in [
            *(
                (f"{verb} 999", "999: no such job")
                for verb in ("DS", "DP", "ST", "GO", "AX", "RS", "WY", "STOP")
            ),
            ("DS X", "X: no such job"),
            ("DS", "give a mix number"),
            ("999PR 1", "999: no such"),
            (f"{job}PR 16", "16: not a priority"),
            (f"PRTY {job} TOP", "TOP: not HIGH"),
            (f"{job}GO", "is not stopped"),
            (f"RS {job}", "has begun already"),
            ("ML -1", "-1: not a limit"),
            ("ML 1 QUEUE 8", "8: not a job queue"),
            ("TR 2460", "2460: not a time"),
            ("DR 02/29/87", "02/29/87: not a date"),
            ("EX SPIN; PR 99", "99: not a priority"),
            ("EX SPIN; FAST", "FAST: not an attr"),
            ("EX SPIN; IN HOST/none", "HOST/none: no such file"),
            ("1ST", "part of the run"),
        ]:
            assert cause in console.command(line), line
        assert "PP=14 (HIGH)" in console.command(f"PRTY {job} high")
        assert "PP=14, MP=4 EXECUTING" in console.command(f"{job}WY")


def test_the_load_holds_batch_work_back():
    with Console() as console:
        console.command("LOAD 1 2")
        spinners = [console.execute("SPIN") for _ in range(3)]
        console.until("LOAD", "BATCH IS HELD.*SIGN-ONS ARE REFUSED")
        batch = console.execute("SPIN 1; BATCH")
        assert "HELD BY THE LOAD" in console.command(f"WY {batch}")
        console.send("STOP " + " ".join(map(str, spinners)) + "\r")
        console.expect(f"={batch} EOJ")


def test_200_jobs_are_in_the_mix_at_once():
    replies = script(["EX SLEEPER; SW 0 1"] * 200 + ["SPIN 1", "MX"], *TESTS)
    assert replies.count("MP=4 ASLEEP") == 200


def test_5000_jobs_start_and_end_with_no_storage_lost():
    replies = script(
        ["CHURN 10", "JS", "STORAGE", "CHURN 5000", "JS", "STORAGE"], *TESTS, timeout=300
    )
    before, after = re.findall(r"  FREE +(\d+)K", replies)
    assert replies.count("EOJ") == 5010 and before == after


def test_overflow_of_the_interrupt_queue_loses_no_completion(tmp_path):
    replies = script(["BROOD 150", "WM"], *TESTS, "--stats", tmp_path / "stats")
    assert int(re.search(r"OVERFLOWS=(\d+)", replies)[1]) >= 150 - 62
    jobs = json.loads((tmp_path / "stats").read_text())["jobs"]
    assert [job["name"] for job in jobs].count("SLEEPER") == 150


def test_st_pr_and_ax_reach_a_jobs_children():
    with Console(*TESTS) as console:
        job = console.execute("PARENT 1 SPIN")
        console.until("MX", "SPIN")
        console.command(f"ST {job}")
        console.command(f"PR {job} 0")
        assert re.search(r"SPIN =\d+ PP=0, MP=4 STOPPED", console.command("MX"))
        console.command(f"GO {job}")
        assert re.search(r"SPIN =\d+ PP=0, MP=4 EXECUTING", console.command("MX"))
        asker = console.execute("PARENT 1 ASK; PR 9")
        console.until("MX", "WAITING ACCEPT")
        console.send(f"AX {asker} handed down\r")
        console.expect(f"\nhanded down\nPARENT ={asker} EOJ")


def test_a_time_limit_counts_children_that_have_ended():
    with Console(*TESTS) as console:
        console.execute('PARENT 100000 "SPIN 5"; TIME 1')
        console.expect(r"PARENT =\d+ EXCEEDED[^$]*DS-ED")
        assert re.search(
            r"DS-ED. STATUS=1, SECONDS=[1-9]", console.until("LIST SYSTEM/LOG", "DS").string
        )


def test_long_printing_goes_to_a_backup_file_and_endless_printing_is_ended(tmp_path):
    with Console(*TESTS, cwd=tmp_path) as console:
        job = console.execute("FLOOD 1000")
        console.expect(f"ITS 64000 BYTES OF PRINTING ARE IN BACKUP/PRT{job}")
        console.command(f"COPY BACKUP/PRT{job} HOST/printing")
        assert (tmp_path / "printing").read_text() == "".join(f"{n:063}\n" for n in range(1000))
        assert console.command(f"WAIT {job}") == ""
        console.execute("FLOOD 9999999")
        console.expect(r"EXCEEDED THE PRINT LIMIT OF 16 MB[^$]*DS-ED")


def test_run_fails_if_the_packs_mix_limit_shuts_its_job_out(tmp_path):
    script("ML 0", "--pack", tmp_path / "p")
    result = glasshouse("run", ROOT / "iso/examples/s370/hello.asm", "--pack", tmp_path / "p")
    assert result.returncode == 1 and "HELD BY THE MIX LIMIT" in result.stderr


def test_a_stray_word_or_control_d_does_not_stop_the_mix():
    with Console() as console:
        console.execute("SPIN")
        assert "takes no operand" in console.command("SHUTDOWN NO")
        console.send("\x04")
        console.expect("Ctrl-D again")
        console.send("\x04")
        assert console.process.wait(60) == 0
