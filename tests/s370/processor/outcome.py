"""The state after a case, and what must be left out before two machines' are compared."""

from s370.processor.assembly import OPCODES
from s370.processor.case import UNMAPPED
from s370.processor.driver import CODE, EXTERNAL, FIELDS, PROGRAM

PROTECTION, ADDRESSING, SPECIFICATION, DATA, SEGMENT, PAGE, TRANSLATION, MONITOR, EVENT = (
    0x04, 0x05, 0x06, 0x07, 0x10, 0x11, 0x12, 0x40, 0x80)
ACCESS = {PROTECTION, ADDRESSING, SEGMENT, PAGE, TRANSLATION}
REFERENCED, CHANGED = 4, 2

# Of two operands that both cannot be accessed, a model may report either.
EITHER_OPERAND = set("MVC NC OC XC MVN MVZ MVO PACK UNPK MVCIN MVCK MVCP MVCS".split())

# Within `codes`.
LENGTH, CODE_BYTE, CULPRIT = 9, 11, slice(12, 16)
MONITOR_CLASS, EVENT_CODE_AND_ADDRESS, MONITOR_CODE = slice(16, 18), slice(18, 24), slice(24, 28)


class Outcome:
    def __init__(self, record):
        self.fields = {name: bytearray(record[field]) for name, field in FIELDS.items()}
        self.psw, self.codes = self.fields["psw"], self.fields["codes"]
        self.extended = bool(self.psw[1] & 8)
        self.ending, self.code = self.fields["ending"][1], 0
        if self.ending == PROGRAM:
            self.code = self.codes[CODE_BYTE] if self.extended else self.psw[3]
        self.exception = self.code & ~EVENT
        self.condition = self.psw[2 if self.extended else 4] >> 4 & 3

    def clear(self, name, where=slice(None)):
        self.fields[name][where] = bytes(len(self.fields[name][where]))

    def clear_length(self):
        if self.extended:
            self.codes[LENGTH] = 0
        else:
            self.psw[4] &= 0x3F

    def step_back(self):
        length = self.codes[LENGTH] if self.extended else self.psw[4] >> 6 << 1
        self.psw[5:] = ((int.from_bytes(self.psw[5:], "big") - length) % 2**24).to_bytes(3, "big")
        self.clear_length()

    def clear_key_bits(self, bits):
        self.fields["keys"][:] = bytes(key & ~bits for key in self.fields["keys"])


def forget_what_is_undefined(case, outcome):
    """The architecture leaves these to the model."""
    mnemonic = case.subject_mnemonic
    if outcome.exception in (SEGMENT, PAGE):
        page_size = 4096 if case.cr[0] & 0x00800000 else 2048
        culprit = int.from_bytes(outcome.codes[CULPRIT], "big") & -page_size
        outcome.codes[CULPRIT] = culprit.to_bytes(4, "big")
        if culprit in (CODE + 16, UNMAPPED):  # the length of an instruction that was not fetched
            outcome.clear_length()
    leads_elsewhere = mnemonic in ("LPSW", "LASP") or "BRANCHES" in OPCODES[mnemonic].flags
    if leads_elsewhere and outcome.exception in (ADDRESSING, SPECIFICATION, TRANSLATION):
        outcome.step_back()  # likewise, and the address has been advanced by that length
    if outcome.ending == EXTERNAL:
        outcome.clear_length()
    if mnemonic in ("MVCL", "CLCL") and outcome.exception in ACCESS:  # the condition code
        outcome.psw[2 if outcome.extended else 4] &= 0xCF
    # A block may be marked for an access that was checked and then not made.
    if outcome.exception in ACCESS or outcome.exception == DATA:
        outcome.clear_key_bits(REFERENCED | CHANGED)
    if mnemonic in ("CLC", "CLCL"):
        outcome.clear_key_bits(REFERENCED)
    # Editing is terminated, not suppressed.
    if mnemonic in ("ED", "EDMK") and outcome.exception in (PROTECTION, ADDRESSING, DATA):
        outcome.clear("window")
        outcome.clear("gr", slice(4, 8))
    # The time, and the version of the model.
    if mnemonic in ("STCK", "STPT", "STIDP"):
        start = case.last_position
        outcome.clear("window", slice(start, start + (1 if mnemonic == "STIDP" else 8)))


def forget_where_hercules_departs(case, outcome):
    """Hercules 3.13 does not follow the manual in these; the unit tests hold us to it."""
    if outcome.exception == MONITOR and not outcome.extended:  # it stores neither in BC mode
        outcome.clear("codes", MONITOR_CLASS)
        outcome.clear("codes", MONITOR_CODE)
    if outcome.code == EVENT and len(case.text) == 2:  # it gives the length as 4
        outcome.clear_length()
    if outcome.code and case.mnemonic == "EX" and not outcome.extended:  # it gives the subject's
        outcome.clear_length()
    if case.subject_mnemonic == "MVCL" and outcome.exception in ACCESS:  # it forgets earlier stores
        outcome.codes[CODE_BYTE] &= ~EVENT
        outcome.clear("codes", EVENT_CODE_AND_ADDRESS)
    if case.mnemonic == "TB":  # it does not mark the page
        outcome.clear_key_bits(REFERENCED | CHANGED)


def differences(case, ours, theirs):
    """The fields that differ, each with its two values."""
    ours, theirs = Outcome(ours), Outcome(theirs)
    either = (case.subject_mnemonic in EITHER_OPERAND
              and {ours.exception, theirs.exception} <= ACCESS)
    for outcome in (ours, theirs):
        forget_what_is_undefined(case, outcome)
        forget_where_hercules_departs(case, outcome)
        if either:
            outcome.clear("codes", slice(CODE_BYTE, CULPRIT.stop))
            outcome.clear("psw", slice(3, 4))
            outcome.clear("psw", slice(5, 8))
    return {name: (ours.fields[name], theirs.fields[name]) for name in FIELDS
            if ours.fields[name] != theirs.fields[name]}
