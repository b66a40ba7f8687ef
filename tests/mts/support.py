"""Decks, and a telnet client for the terminals."""
import re
import socket

from harness import PATIENCE, PROMPT, Console, glasshouse

TELNET_OPTION = re.compile(rb"\xff[\xfb-\xfe].", re.DOTALL)
GREETING = r"Michigan Terminal System, job (\d+).*\n#"


def deck(*cards, user="ME", password=None):
    return "\n".join([f"$SIGNON {user}", *([password] if password else []), *cards, "$SIGNOFF\n"])


def run_deck(folder, text, *options, status=0, input=""):
    (folder / "deck.mts").write_bytes(text.encode() if isinstance(text, str) else text)
    result = glasshouse("run", "deck.mts", *options, cwd=folder, input=input)
    assert result.returncode == status, result.stdout + result.stderr
    return result


def replies(listing):
    """Each command of a listing, with the lines that follow it."""
    parts = re.split(r"^\f?#(\$.*)\n", listing, flags=re.MULTILINE)
    return {command: reply.splitlines() for command, reply in zip(parts[1::2], parts[2::2])}


def numbered(lines):
    return [tuple(line.lstrip(">:").split(None, 1)) for line in lines]


class Room(Console):
    """A system with terminals. Each user's password is the ID, reversed, after `pw`."""

    def __init__(self, terminals, *options, cwd):
        super().__init__("--terminals", terminals, "--port", 0, "--pack", "pack", *options, cwd=cwd)
        self.lines = []

    def __exit__(self, *exception):
        for line in self.lines:
            line.drop()
        super().__exit__(*exception)

    def add_account(self, user, *options):
        self.send(" ".join(["ACCOUNT ADD", user, *options]) + "\r")
        seen = self.expect("New password: ").string
        self.send(password_of(user) + "\r" + password_of(user) + "\r")
        seen += self.expect(f"{user} ADDED.\n" + PROMPT).string
        assert password_of(user) not in seen

    def call(self, number, user=None):
        port = re.search(r"telnet 127\.0\.0\.1 (.*)", self.banner)[1].split()[number]
        self.lines.append(line := Terminal(int(port)))
        if user:
            assert "signed on" in line.sign_on(user, password_of(user))
        return line


def password_of(user):
    return "pw-" + user[::-1].lower()


class Terminal:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=PATIENCE)
        self.unread = self.seen = b""
        self.job = int(self.expect(GREETING)[1])

    def send(self, keys):
        self.socket.sendall(keys.encode())

    def drop(self):
        self.socket.close()

    def expect(self, pattern):
        while not (match := re.search(pattern, text := self.text())):
            try:
                data = self.socket.recv(65536)
            except TimeoutError:
                data = b""
            assert data, f"no {pattern!r} in {text[-2000:]!r}"
            self.seen += data
            self.unread += data
        self.unread = text[match.end():].encode("latin-1")
        return re.search(pattern, text[:match.end()])

    def text(self):
        return TELNET_OPTION.sub(b"", self.unread).decode("latin-1").replace("\r\n", "\n")

    def type(self, line, prompt="#"):
        """Returns the lines between the echo and the prompt. A reply's lines may begin as the
        prompt does, so the prompt is known by its echoing a blank, which is then rubbed out."""
        self.send(line + "\r\0 \b")
        said = self.expect(f"(?:^|\n){re.escape(prompt)} \x08\x1b\\[K").string
        return said.encode("latin-1").decode().split("\n")[1:-1]

    def enter(self, command, *lines):
        """A command that reads lines, up to $ENDFILE."""
        self.send("\r".join([command, *lines, ""]))
        return self.type("$ENDFILE")

    def sign_on(self, user, password):
        self.send(f"signon {user}\r")
        if self.expect(r"\?Password: |#not signed on.*")[0][0] == "#":
            return "refused: " + "".join(self.type(""))
        return "".join(self.type(password))
