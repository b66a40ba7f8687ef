"""The ISO, its firmwares, the console's hardware, machine checks and panics."""
import re
import time

from harness import ISO, PROMPT, BareMachine, Console

UNCORRECTED_WITH_ADDRESS = 0xBD00000000000000


def screen(machine, tmp_path):
    path = tmp_path / "screen"
    machine.monitor(f'pmemsave 0xb8000 4000 "{path}"')
    text = path.read_bytes()[::2].decode("latin-1")
    return "\n".join(text[row:row + 80].rstrip() for row in range(0, 2000, 80))


def type_keys(machine, keys):
    for key in keys:
        machine.monitor(f"sendkey {key} 1")


def test_the_iso_boots_alone_under_bios_and_powers_off():
    with BareMachine(iso=ISO) as machine:
        assert "HELP" in machine.banner
        assert "EXAMPLES/dispatch.txt" in machine.command("pd EXAMPLES")
        assert "no host folder" in machine.command("PD HOST")
        machine.send("shutdown\r")
        assert machine.process.wait(60) == 0


def test_the_iso_boots_under_uefi():
    with BareMachine("-bios", "/usr/share/ovmf/OVMF.fd", "-smp", 2, iso=ISO) as machine:
        assert "SPIN: 3 ROUNDS" in machine.command("SPIN 3")
        assert "2 PROCESSORS" in machine.command("POLICY")
        machine.send("shutdown\r")
        assert machine.process.wait(60) == 0


def test_the_clock_is_set_from_the_battery_clock():
    with BareMachine("-rtc", "base=1988-02-29T13:45:00") as machine:
        assert re.search("DATE = 02/29/88 TIME = 13:4[5-7]", machine.command("DR"))


def test_the_calibrated_timer_never_ends_a_wait_early():
    with Console() as console:
        start = time.monotonic()
        console.command("THINK 1 1500 0")
        assert time.monotonic() - start >= 1.49


def test_the_keyboard_and_the_screen_mirror_the_serial_line(tmp_path):
    with BareMachine() as machine:
        machine.command("HELP")
        type_keys(machine, ["shift-m", "q", "backspace", "x", "ret"])
        machine.expect("PROGRAMS RUNNING")
        type_keys(machine, ["up", "home", "delete", "w", "end", "backspace", "m", "ret"])
        machine.expect("CHANGE BIT")
        deadline = time.monotonic() + 60
        while not (shown := screen(machine, tmp_path)).endswith(PROMPT.rstrip()):
            assert time.monotonic() < deadline, shown
        assert "glasshouse> Mx\nMCP =1" in shown and "glasshouse> wm\nN-SECOND" in shown


def test_a_machine_check_retires_the_frame_and_ends_only_its_job():
    with BareMachine() as machine:
        victim, bystander = machine.execute("TARGET"), machine.execute("TARGET")
        buffer = machine.until(
            f"DIS {victim}", r"(\w+)-\w+ +4K RW- PRIVATE\n\w+-\w+ +\d+K RW- PRIVATE\n$"
        )[1]
        real = int(machine.until(f"DIS {victim} {buffer} 4", r"4869[^$]*REAL ADDRESS (\w+)")[1], 16)
        machine.monitor(f"mce 0 1 {UNCORRECTED_WITH_ADDRESS:#x} 5 {real:#x} 0x8c")
        report = machine.expect(f"TARGET ={victim} DS-ED").string
        assert f"THE FRAME AT {real:X} IS RETIRED" in report
        assert f"TARGET ={victim} MACHINE CHECK" in report
        assert re.search("RETIRED +4K", machine.command("STORAGE"))

        successor = machine.execute("TARGET")
        assert (
            f"ADDRESS {real:X}" not in machine.until(f"DIS {successor} {buffer} 4", "4869").string
        )
        machine.command(f"MOD {bystander} {int(buffer, 16) + 8:X} 4F4B")
        machine.until("MX", f"^(?![^$]*={bystander} PP)")


def test_a_panic_shows_registers_and_names_and_fails_qemu():
    with BareMachine("-smp", 2) as machine:
        machine.monitor_socket.sendall(
            f"mce 0 1 {UNCORRECTED_WITH_ADDRESS:#x} 5 0x102000 0\n".encode()
        )
        report = machine.expect(r"KERNEL PANIC[\s\S]* trap_entry\+").string
        assert "machine check in the supervisor's own storage" in report
        assert re.search("RIP [0-9A-F]{16} +RSP [0-9A-F]{16}", report)
        assert re.search(r"machine_check_recover\+\w+\n.* trap\+", report)
        assert machine.process.wait(60) == 125
