"""Random SVCs, and disks that fail."""
import re

from harness import TEST_ISO, BareMachine, Console, script


def storage_in_use(console):
    text = console.command("STORAGE")
    return re.findall(r"(PAGES|SEGMENTS|REGIONS|IN USE|OWN) +(\d+)K", text)


def test_100000_random_svcs_leave_the_kernel_sound(tmp_path):
    with Console(
        "--iso", TEST_ISO, "--core", "512K", "--pack-size", "16M", "--cpus", 2, cwd=tmp_path
    ) as console:
        console.command("EX RANDOM 5000 2")  # the MCP's own stack grows once, at its first ZIP
        console.command("WAIT")
        before = storage_in_use(console)
        bystander = console.execute("SEGS 600 2; SW 0 1")
        console.until(f"WY {bystander}", "WAYT")
        job = console.execute("RANDOM 100000 1")
        accepted = console.expect(
            rf"% RANDOM ={job} MADE 100000 SVCS, (\d+) ACCEPTED", timeout=300
        )[1]
        assert int(accepted) > 10000
        console.send(f"SE {bystander} 0 OFF\r")
        console.expect(f"SEGS CHECKED 600K\nSEGS ={bystander} EOJ")
        console.until("MX", r"^(?![^$]*MP=4 )")
        assert "THE PACK IS CLEAN" in console.command("CHECK")
        assert storage_in_use(console) == before


def failing_disk(serial, path, event, block):
    """Every read, or every write, of one 512-byte block fails."""
    rules = path.with_suffix(".rules")
    rules.write_text(
        f'[inject-error]\nevent = "{event}_aio"\niotype = "{event}"\nerrno = "5"\n'
        f'sector = "{block}"\n'
    )
    return [
        "-drive",
        f"if=none,id=d,format=raw,werror=report,rerror=report,file=blkdebug:{rules}:{path}",
        "-device",
        f"virtio-blk-pci,drive=d,serial={serial}",
    ]


def test_an_error_on_the_pack_ends_only_the_job_that_meets_it(tmp_path):
    (tmp_path / "text").write_text("some text\n")
    replies = script(
        ["COPY HOST/text A/BAD", "COPY HOST/text A/GOOD", "KA A/BAD"],
        "--pack",
        "pack",
        "--pack-size",
        "4M",
        cwd=tmp_path,
    )
    sector = int(re.search(r"AREAS=1\n +@F40(\w+)@", replies)[1], 16)
    with BareMachine(*failing_disk("PACK", tmp_path / "pack", "read", sector // 2)) as console:
        console.send("LIST A/BAD\rLIST A/GOOD\rLIST SYSTEM/ELOG\r")
        replies = console.expect("PACK SOUND").string
        assert "LIST: A/BAD: input/output error" in replies and "some text" in replies
        assert "I/O ERROR ON THE PACK" in replies


def test_an_error_on_the_backing_store_ends_only_the_job_that_meets_it(tmp_path):
    with open(tmp_path / "backing", "wb") as file:
        file.truncate(64 << 20)
    for event in ("read", "write"):
        with BareMachine(*failing_disk("BACKING", tmp_path / "backing", event, 8 * 200)) as console:
            console.command("CORE 128K")
            bystander = console.execute("PAGES 200 2; SW 0 1")
            console.until(f"WY {bystander}", "WAYT")
            for line in ("PAGES 2000 2", "SEGS 2000 2"):
                assert "input/output error" in console.command(line)
            console.send(f"SE {bystander} 0 OFF\r")
            console.expect("PAGES CHECKED 200K")
            assert (
                "I/O ERROR ON THE BACKING STORE" in console.until("LIST SYSTEM/ELOG", "I/O").string
            )
