"""HASP: its commands, its listings, and its spool across a power cut."""
import os
import re
import signal
from pathlib import Path

from harness import Console, script
from mts.support import deck, run_deck

ACCOUNTS = ["ACCOUNT ADD ANN PW=sesame-1", "ACCOUNT ADD BOB PW=sesame-2"]
LOOP = ["$RUN *SOURCE* AS=ASM", "         USING *,15", "         B     *", "         END",
        "$ENDFILE"]


def anns(*cards):
    return deck(*cards, user="ANN", password="sesame-1")


def says(text):
    return ["$COPY *SOURCE*", text, "$ENDFILE"]


def listings(folder):
    return {path.name: path.read_text() for path in sorted(folder.glob("job*"))}


def cut_power(console):
    launcher = console.process.pid
    qemu = int(Path(f"/proc/{launcher}/task/{launcher}/children").read_text())
    os.kill(qemu, signal.SIGKILL)
    console.process.wait(60)


def test_an_idle_hasp_has_no_hasplings_and_leaves_nothing(tmp_path):
    mix = script(["MX", "PD"], cwd=tmp_path)
    assert "HASP =" in mix and "HASPLING" not in mix and "SPOOL" not in mix
    assert not list(tmp_path.iterdir())


def test_hasplings_sleep_until_a_deck_flows_from_reader_to_printer(tmp_path):
    (tmp_path / "job0001-ANN.lst").write_text("an older listing")
    (tmp_path / "decks").write_bytes((
        anns(*says("hello"), "$COPY *SOURCE* *PUNCH*", "a card", "$ENDFILE") +
        deck(*says("never"), user="ANN", password="sesame-2") +
        deck(*says("by keyword"), user="bob pw=sesame-2")).replace("\n", "\r\n").encode("utf-16"))
    said = script([*ACCOUNTS, "$s rdr1,HOST/decks", "$WAIT", "MX", "$DN"], cwd=tmp_path, status=1)

    assert "RDR1 REJECTS THE DECK AT CARD 10: the ID or the password is wrong" in said
    assert re.findall(r"HASPLING (\w+) =.* ASLEEP", said) == "RDR1 RDR2 PTR1 PTR2 PCH1".split()
    assert "THE SPOOL IS EMPTY" in said
    out = listings(tmp_path)
    assert out.pop("job0001-ANN.lst") == "an older listing"
    banner, body, trailer = out.pop("job0001-ANN-2.lst").split("\f")
    assert banner.startswith("**** START JOB 1  ANN  USER ANN") and "AAAAA  N N N  N N N" in banner
    assert "\nhello\n" in body and trailer.startswith("**** END JOB 1") and "sesame" not in body
    by_kind = {name[-7:]: text for name, text in out.items()}
    assert by_kind.keys() == {"BOB.lst", "ANN.pch"}
    assert "by keyword" in by_kind["BOB.lst"] and by_kind["ANN.pch"] == "a card\n"


def test_the_operator_displays_holds_releases_cancels_and_drains(tmp_path):
    (tmp_path / "decks").write_text("".join(anns(*says(f"deck {n}")) for n in range(1, 5)))
    (tmp_path / "loop").write_text(anns(*LOOP))
    script(ACCOUNTS, "--pack", "pack", cwd=tmp_path)
    with Console("--pack", "pack", cwd=tmp_path) as console:
        say = console.command
        assert say("$HOLD EX") == say("$DRAIN PTR1") == say("$p ptr2") == "$*OK\n"
        say("$S RDR1,HOST/decks")
        assert say("$HJ2") == say("$C J3") == "$*OK\n"
        assert say("$DN").splitlines() == [
            "JOB 1 ANN AWAITING EXECUTION", "JOB 2 ANN AWAITING EXECUTION, HELD",
            "JOB 4 ANN AWAITING EXECUTION"]
        say("LOAD 0")
        say("$RELEASE EX")
        say("$WAIT")
        assert say("$DJ1") == "JOB 1 ANN AWAITING EXECUTION, HELD BY THE LOAD\n"
        say("LOAD 4")
        say("$WAIT")
        assert "0 ACTIVE, 1 HELD, 0 AWAITING EXECUTION, 2 AWAITING PRINT" in say("$DQ")
        assert len(re.findall(r"PTR\d HASPLING =\d+ DRAINED", say("$DU"))) == 2
        assert not listings(tmp_path)
        say("$S PTR2")
        say("$A J2")
        say("$WAIT")
        assert list(listings(tmp_path)) == [f"job000{n}-ANN.lst" for n in (1, 2, 4)]

        say("$S RDR1,HOST/loop")
        console.until("$DA", r"JOB 5 ANN EXECUTING")
        say("STOP " + re.search(r"PTR2 HASPLING =(\d+)", say("$DU"))[1])
        say("$CJ5")
        say("$WAIT")
        assert "THE OPERATOR HAS CANCELLED THE JOB" in listings(tmp_path)["job0005-ANN.lst"]
        for line, cause in [("$X", "no such HASP command"), ("$CJ77", "no such job"),
                            ("$P PTR9", "no such device"), ("$HJ5-2", "give a job as"),
                            ("$S RDR1,HOST/none", "no such file"),
                            ("$S RDR1,HOST/pack", "no more than 16 MB"),
                            ("$S RDR1,HOST/job0001-ANN.lst", "begins with $SIGNON")]:
            assert cause in say(line)


def test_a_warm_start_resumes_the_spool_after_a_power_cut(tmp_path):
    def logs(word):
        return ["$COPY *SOURCE* TO LOG(LAST+1)", word, "$ENDFILE"]

    (tmp_path / "decks").write_text(
        anns("$CREATE LOG", *logs("done before")) + anns("$SOURCE GATE", *logs("cut short")) +
        anns(*logs("still waiting")) + deck(*LOOP, user="BOB RERUN=NO", password="sesame-2"))
    (tmp_path / "gate").write_text("\n".join(["$CREATE PASSED", *LOOP]))
    (tmp_path / "open").write_text("$* open\n")
    (tmp_path / "setup.mts").write_text(anns("$CREATE GATE", "$COPY HOST/gate GATE"))
    options = ["--pack", "pack", "--pack-size", "32M"]
    script([ACCOUNTS[0] + " HOST", ACCOUNTS[1], "RUN HOST/setup.mts"], *options, cwd=tmp_path)
    with Console(*options, cwd=tmp_path) as console:
        console.command("$P PTR1")
        console.command("$P PTR2")
        console.command("$S RDR1,HOST/decks")
        console.until("$DA", r"JOB 2 ANN EXECUTING.*\nJOB 4")
        console.until("PD ANN", "PASSED")
        console.command("COPY HOST/open ANN/GATE")
        cut_power(console)
    assert not listings(tmp_path)
    image = (tmp_path / "pack").read_bytes()
    assert b"still waiting" in image
    assert b"sesame" not in image and "sesame".encode("cp037") not in image

    said = script(["$WAIT", "$DN", "LIST ANN/LOG"], *options, cwd=tmp_path)
    assert "WARM START: 4 JOBS" in said and "JOB 4 BOB AWAITING EXECUTION, HELD" in said
    assert "\ndone before\ncut short\nstill waiting\n" in said and said.count("done before") == 1
    assert ["RERUN" in text for text in listings(tmp_path).values()] == [False, True, False]


def test_print_and_batch_reach_hasp_from_a_deck(tmp_path):
    run_deck(tmp_path, deck(
        "$COPY *SOURCE* *PRINT*@CC", " page one", "1page two", "$ENDFILE",
        "$COPY *SOURCE* *BATCH*", "$SIGNON ME", "$COPY *FILES.MTS(1,1)", "$SIGNOFF", "$ENDFILE",
        "$COPY *SOURCE* *BATCH*", "$SIGNON YOU", "$ENDFILE"), status=1)
    out = listings(tmp_path)
    assert list(out) == ["job0001-ME.lst", "job0002-ME.lst"]
    assert out["job0001-ME.lst"].split("\f")[1:3] == ["page one\n", "page two\n"]
    assert "\n$SIGNON DEMO\n" in out["job0002-ME.lst"]


def test_what_is_on_the_spool_is_printed_before_a_shutdown(tmp_path):
    (tmp_path / "many.mts").write_text(anns(*["$COPY *FILES.MTS *PRINT*"] * 12))
    script([ACCOUNTS[0], "$P SYSTEM", "RUN HOST/many.mts", "$S SYSTEM"], cwd=tmp_path)
    assert [text.count("Mercury") for text in listings(tmp_path).values()] == [1] * 12
    assert len(list(tmp_path.iterdir())) == 13
