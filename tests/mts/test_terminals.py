"""MTS at its terminals, and at the console."""
import re
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from harness import PROMPT, glasshouse
from mts.support import GREETING, Room, deck, numbered, password_of

DOUBLER = [
    "DOUBLE   CSECT",
    "         LR    12,15",
    "         USING DOUBLE,12",
    "         SPRINT ' Type a word'",
    "         SCARDS WORD,(3)",
    "         SPRINT WORD,(3),@NOCC",
    "         SPRINT WORD,(3),@NOCC",
    "         SYSTEM",
    "WORD     DS    CL256",
    "         END",
]
COUNTER = [
    "COUNT    CSECT",
    "         LR    12,15",
    "         USING COUNT,12",
    "         SPUNCH 'before the loop'",
    "         SPRINT ' looping'",
    "LOOP     B     LOOP",
    "         END",
]


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    folder = tmp_path_factory.mktemp("room")
    with Room(16, cwd=folder) as room:
        room.folder = folder
        room.add_account("ANN", "HOST")
        room.add_account("BOB")
        room.add_account("CAT")
        yield room


def test_a_user_edits_assembles_runs_and_finds_the_files_after_a_reboot(tmp_path):
    with Room(1, cwd=tmp_path) as room:
        room.add_account("ME")
        me = room.call(0, "ME")
        assert me.type("cr prog") == ["#PROG has been created"]
        me.type("ed prog", ":")
        me.send("\r".join(["insert", *DOUBLER, ""]).replace("LR    12", "LX    12"))
        me.type("", ":")
        me.type("insert 1 '* Grüße'", ":")
        me.type("mts")
        assert re.match(r"#PROG:2:\d+: .*LX", me.type("r *asmg scards=prog spunch=-obj")[0])
        me.type("ed", ":")
        assert numbered(me.type("print", ":")) == [("1.1", "* Grüße")]
        assert numbered(me.type("alter 2 'LX'LR'", ":")) == [("2", "LR    12,15")]
        me.type("stop")
        me.type("create obj")
        assert "No errors" in me.type("r *asmg scards=prog spunch=obj")[0]
        assert me.type("run obj", "") == ["#Execution begins", "Type a word"]
        assert me.type("écho") == ["écho", "écho", "#Execution terminated"]
        me.enter("copy to -scratch", "not kept")
        me.send("sig\r")
        me.expect("User ME signed off")
        me.expect(GREETING)
        assert password_of("ME").encode() not in me.seen
        me.send("\x1b[A\x1b[A")
        assert me.type("") == [], "the next user must not be able to recall these lines"
        room.send("SHUTDOWN\r")
        assert room.process.wait(60) == 0

    with Room(1, cwd=tmp_path) as room:
        me = room.call(0, "ME")
        assert [line.split()[0] for line in me.type("f")] == ["#Name", "#OBJ", "#PROG"]
        assert numbered(me.type("l prog(1,2)")) == [
            ("1", "DOUBLE   CSECT"), ("1.1", "* Grüße"), ("2", "LR    12,15")]
        me.type("run obj", "")
        assert me.type("again")[:2] == ["again", "again"]


def test_a_dropped_line_signs_off_and_keeps_the_files(room):
    ann = room.call(0, "ANN")
    ann.type("create notes")
    ann.enter("copy to -loop.asm", *COUNTER)
    ann.send("copy to notes\rfirst\r")
    ann.type("second", ">")
    ann.send("half a li")
    ann.expect("half a li")
    ann.drop()

    stranger = room.call(0)
    assert stranger.job != ann.job
    assert stranger.type("list notes") == ["#sign on first: $SIGNON and your ID"]
    assert b"half" not in stranger.seen
    stranger.sign_on("ANN", password_of("ANN"))
    assert stranger.type("copy notes") == [">first", ">second"]
    assert "LOOP" not in room.command("PD ANN")

    stranger.enter("copy to -loop.asm", *COUNTER)
    stranger.send("run -loop.asm spunch=notes(last+1)\r")
    stranger.expect("looping")
    stranger.drop()
    assert room.call(0, "ANN").type("copy notes(3)") == [">before the loop"]


def test_an_attention_stops_a_program_which_keeps_its_state_beside_the_editors(room):
    ann = room.call(1, "ANN")
    ann.enter("copy to -double.asm", *DOUBLER)
    ann.type("edit -double.asm", ":")
    ann.type("scan 'SYSTEM'", ":")
    ann.type("$run -double.asm", "")
    ann.send("\x03")
    ann.expect(r"\$RESTART goes on\n+:Attention!\n")
    assert numbered(ann.type("print", ":")) == [("8", "SYSTEM")]
    assert ann.type("$restart", "") == [], "it must not begin again"
    assert ann.type("once", ":")[:2] == ["once", "once"]


def test_sds_keeps_its_breakpoints_while_the_user_is_in_mts(room):
    ann = room.call(9, "ANN")
    ann.enter("copy to -loop.asm", *COUNTER)
    assert "LINE 2: LR    12,15" in ann.type("debug -loop.asm spunch=*dummy*", "+")
    ann.type("step", "+")
    assert "R12=00002000" in "".join(ann.type("registers", "+"))
    ann.type("break line 6", "+")
    ann.type("mts")
    assert "-LOOP.ASM, stopped at 002002" in ann.type("display")[1]
    ann.type("sds", "+")
    assert ann.type("go", "+")[:3] == ["looping", "BREAK 1", "LINE 6: LOOP     B     LOOP"]
    ann.send("clear\rgo\r")
    ann.expect(r"\+go\n")
    ann.send("\x03")
    ann.expect("ATTENTION\n.*\n.*\n")
    assert ann.type("quit") == ["#Execution terminated"]


def test_one_user_cannot_read_change_or_destroy_anothers_file_without_a_permit(room):
    ann, bob, cat = room.call(2, "ANN"), room.call(3, "BOB"), room.call(4, "CAT")
    ann.type("create diary")
    ann.enter("copy to diary", "one", "two")
    bob.enter("copy to -line", "from Bob")
    attempts = {
        "read": "copy ann:diary(1,1)", "title": "copy ANN/DIARY(1,1)",
        "extend": "copy -line ann:diary(last+1)", "change": "copy -line ann:diary(2)",
        "renumber": "renumber ann:diary 1 1 0.5", "permit": "permit ann:diary rw cat",
        "empty": "empty ann:diary ok", "rename": "rename ann:diary mine",
        "destroy": "destroy ann:diary ok"}

    def allowed(user, names=attempts):
        return {name for name in names
                if "not permitted" not in "".join(user.type(attempts[name]))}

    assert allowed(bob) == set()
    assert bob.type("f ann:diary") == ["#ann:diary: no such file"]
    assert "only under your own ID" in bob.type("create ann:other")[0]
    assert "not permitted" in bob.type("edit ann:diary")[0]
    assert "not permitted" in bob.type("copy SYSTEM/ACCOUNTS")[0]
    ann.type("permit diary read bob")
    assert allowed(bob) == {"read", "title"}
    assert allowed(cat, ["read"]) == set()
    assert ann.type("copy diary") == [">one", ">two"]
    ann.type("permit diary read,writexp bob")
    assert allowed(bob) == {"read", "title", "extend"}
    assert ann.type("copy diary") == [">one", ">two", ">from Bob"]
    ann.type("permit diary rw others")
    ann.type("permit diary none bob")
    assert allowed(bob) == set()
    assert allowed(cat, ["read", "permit", "rename", "destroy"]) == {"read"}
    cat.enter("copy to ann:diary(2)", "from Cat")
    assert ann.type("copy diary(2,2)") == [">from Cat"]
    ann.type("permit diary destroy bob")
    assert allowed(bob, ["read", "destroy"]) == {"destroy"}
    assert "no such file" in ann.type("list diary")[0]


def test_only_an_account_with_the_permit_reaches_the_host_folder(room):
    (room.folder / "outside.txt").write_text("from the host\n")
    ann, bob = room.call(5, "ANN"), room.call(6, "BOB")
    assert ann.type("copy HOST/outside.txt") == [">from the host"]
    for line in ("copy HOST/outside.txt", "copy *dummy* HOST/outside.txt", "create host/new",
                 "destroy HOST/outside.txt ok", "run HOST/outside.txt as=asm"):
        assert "not permitted" in bob.type(line)[0]
    assert (room.folder / "outside.txt").read_text() == "from the host\n"
    assert not (room.folder / "new").exists()


def test_a_password_is_checked_can_be_changed_and_is_never_echoed(room):
    room.add_account("DAN")
    dan = room.call(7)
    assert dan.sign_on("DAN", "guess") == dan.sign_on("NONE", "guess")
    assert "signed on at" in dan.sign_on("dan.", password_of("DAN"))
    dan.send(f"set pw\r{password_of('DAN')}\rnew secret\rnew secret\r")
    dan.expect("The password is changed\n")
    assert "not permitted" in dan.type("list SYSTEM/ACCOUNTS")[0]
    dan.send("signoff\r")
    dan.expect(GREETING)
    assert "is wrong" in dan.sign_on("DAN", password_of("DAN"))
    assert "signed on at" in dan.sign_on("DAN", "new secret")
    assert not re.search(b"guess|secret|pw-", dan.seen)


def test_a_terminal_becomes_a_system_36_station_under_its_users_permits(room):
    ann, bob = room.call(12, "ANN"), room.call(10, "BOB")
    (room.folder / "secret.ocl").write_text("// * 'FROM THE HOST'\n")
    for user in ann, bob:
        assert "COMMAND STATION" in user.type("ssp", "SSP> ")[0]
        user.type("library name-HOST", "SSP> ")
        assert ("FROM THE HOST" in user.type("secret", "SSP> ")) == (user is ann)
    bob.type("off")
    assert "HELLO FROM THE SYSTEM/36" in bob.type("run EXAMPLES/S36/hello.s36")
    bob.type("s36", "SSP> ")
    bob.drop()
    room.call(10)


def test_a_line_that_drops_while_its_output_is_backed_up_can_be_called_again(room):
    cat = room.call(11, "CAT")
    cat.enter("copy to -flood.asm", *COUNTER[:3], "LOOP     SPRINT LONG", "         B     LOOP",
              "LONG     DC    CL256' '", "         ORG   *-1", "         DC    C'x'",
              "         END")
    cat.send("run -flood.asm\r")
    waits = 0
    while waits < 10:
        waits = waits + 1 if "WAITING I/O" in room.command(f"MX {cat.job}") else 0
    cat.drop()
    assert b" x" not in room.call(11).seen


def test_a_person_is_asked_before_a_file_is_destroyed(room):
    cat = room.call(8, "CAT")
    cat.type("create doomed")
    cat.type("destroy doomed", "?")
    assert cat.type("no") == ["#DOOMED is left as it was"]
    cat.type("destroy doomed", "?")
    assert cat.type("ok") == ["#DOOMED has been destroyed"]


def test_nobody_signs_on_while_the_load_is_at_its_limit(room):
    line = room.call(15)
    room.command("LOAD 4 0")
    line.sign_on("CAT", password_of("CAT"))
    room.command("LOAD 4 16")
    assert b"the load is too high" in line.seen
    assert "signed on at" in line.sign_on("CAT", password_of("CAT"))


def test_the_console_can_be_a_terminal(room):
    room.send(f"MTS\rsignon cat\r{password_of('CAT')}\rcopy *files.mts(1,1)\rsignoff\r")
    said = room.expect("signed off.*\n" + PROMPT).string
    assert ">$SIGNON DEMO\n" in said and password_of("CAT") not in said


def test_a_port_in_use_is_refused_by_name(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = glasshouse("script", "-", "--terminals", 1, "--port", port, cwd=tmp_path)
    assert result.returncode == 2 and f"port {port}: Address already in use" in result.stderr
    assert glasshouse("script", "-", "--terminals", 17).returncode == 2


def test_eight_terminals_work_beside_100_decks_none_lost_or_run_twice(tmp_path):
    users = [f"U{number}" for number in range(8)]
    (tmp_path / "stream").write_text("".join(
        deck("$COPY *SOURCE* TO U0:LOG(LAST+1)", f"deck {number}", "$ENDFILE",
             user=users[number % 8], password=password_of(users[number % 8]))
        for number in range(100)))

    def work(pair):
        user, line = pair
        line.enter("copy to -p.asm", *DOUBLER)
        for turn in range(3):
            line.type("run -p.asm", "")
            assert line.type(word := f"{user} turn {turn}")[:2] == [word, word]
            line.enter("copy to u0:log(last+1)", word)

    with Room(8, "--cpus", 2, cwd=tmp_path) as room:
        for user in users:
            room.add_account(user)
        lines = [room.call(number, user) for number, user in enumerate(users)]
        lines[0].type("create log")
        lines[0].type("permit log read,writexp")
        room.send("$S RDR1,HOST/stream\r$WAIT\rACCOUNT\r")
        room.expect("IS OUT ON")
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(work, zip(users, lines)))
        room.expect("8 ACCOUNTS")
        log = [line[1:] for line in lines[0].type("copy log")]

    decks = [f"deck {number}" for number in range(100)]
    assert sorted(log) == sorted(decks + [f"{u} turn {turn}" for u in users for turn in range(3)])
    assert min(map(log.index, set(log) - set(decks))) < max(map(log.index, decks))
    assert sorted(path.name for path in tmp_path.glob("*.lst")) == [
        f"job{number + 1:04}-U{number % 8}.lst" for number in range(100)]
