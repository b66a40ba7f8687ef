"""Seeded random programs that loop, call, fault and store into their own code, and whose results
the architecture defines.

Each has a page of its own, with its variables after its code. It goes round and round, taking fresh
data from a common pool each time. Its registers and variables are folded into check sums as it
goes, and so are the old PSW and code of each program interruption, which is then passed over.

    0-7     spoiled at will       10      the pool
    8, 9    loops, and scratch    11      variables in another page
    12      the base              13-15   the driver's, and links
"""

from s370.processor.assembly import assemble

FIRST_PAGE, PAGE = 0x10000, 0x2000  # the second half of each is its other page
POOL, POOL_ROWS = 0x8000, 32
ROW = 0x100  # 8 packed numbers, 8 floating-point numbers, and 32 words
DECIMAL, FLOATING, WORDS = 0, 0x40, 0x80
PROTECTED = 0x7000  # its key is not the programs'
FAULT_SUM, FAULTS_SEEN = 0x300, 0x400  # the second has a byte for each code
MEGABYTES = 2

DRIVER = """
          PSW   0x00080000,start
          ORG   0x60
          PSW   0x00080000,next
          PSW   0x00080000,fault
          ORG   0x600
start     LM    1,3,keying
key       SSKE  3,1
          AL    1,page_size
          BCT   2,key
next      L     12,cursor
          AL    12,program_size
          ST    12,cursor
          C     12,last
          BH    finish
          LPSW  0(12)
finish    LPSW  finished
fault     STM   1,2,saved
          L     1,FAULT_SUM
          MH    1,multiplier
          AL    1,0x28
          AL    1,0x2C
          AL    1,0x8C
          ST    1,FAULT_SUM
          LH    1,0x8E
          MVI   FAULTS_SEEN(1),1
          LM    1,2,saved
          LPSW  0x28
finished     PSW  0x000A0000,0
keying       WORD FIRST_PAGE,2*COUNT,0x10
page_size    WORD 4096
program_size WORD PAGE
cursor       WORD FIRST_PAGE-PAGE
last         WORD FIRST_PAGE+COUNT*PAGE-PAGE
saved        WORD 0,0
multiplier   HEX  7FED
"""

# The code begins short of the middle of the page, so as to lie in two blocks.
FRAME = """
          USING BASE,12
          ORG   BASE
          PSW   0x00190000+256*MASK,round
          ORG   BASE+START
round     L     10,row
          LA    10,ROW(10)
          N     10,pool_mask
          O     10,pool
          ST    10,row
          L     11,other
          MVC   own(ROW),0(10)
          MVC   0(ROW,11),ROW(10)
          LM    0,7,WORDS(10)
          LD    0,FLOATING(10)
          LD    2,FLOATING+8(10)
{body}
          BALR  8,0
          STM   0,8,state
          STD   0,state+40
          STD   2,state+48
          STD   4,state+56
          STD   6,state+64
          LA    1,state
          BAL   14,fold
          LR    1,11
          BAL   14,fold
          L     8,rounds
          BCTR  8,0
          ST    8,rounds
          LTR   8,8
          BH    round
          SVC   0
fold      L     0,total
          LA    2,18+ROW//4
folding   MH    0,multiplier
          AL    0,0(1)
          LA    1,4(1)
          BCT   2,folding
          ST    0,total
          BCR   15,14
{routines}
row        WORD 0
rounds     WORD ROUNDS
total      WORD 0
pool       WORD POOL
pool_mask  WORD POOL_MASK
other      WORD BASE+0x1780
protected  WORD PROTECTED
absent     WORD 0xF00000
multiplier HEX  7FED
pattern    HEX  40202020206B202120 4B2020C3D9
           ALIGN
state
           ORG  here+72
own
           ORG  here+ROW
           WORD 0
"""

REGISTER_PAIRS = "LR LTR LCR LPR LNR AR SR ALR SLR CR CLR NR OR XR".split()
WITH_WORDS = "L A S AL SL C CL N O X ST LH AH SH CH MH STH IC STC LA".split()
SHIFTS = "SLL SRL SLA SRA SLDL SRDL SLDA SRDA".split()
FLOATING_PAIRS = ("LDR LTDR LCDR LPDR LNDR HDR ADR SDR MDR DDR CDR AWR LRER "
                  "LER LTER LCER LPER LNER HER AER SER MER DER CER SUR").split()
WITH_FLOATING = "LD STD AD SD MD DD CD LE STE AE SE ME DE CE".split()


def pool(generator):
    def packed():
        digits = generator.randrange(10**generator.choice([1, 2, 3, 5, 9, 14, 15]))
        return bytes.fromhex(f"{digits:015}{generator.choice('CCCDDFAB')}")

    def floating():
        exponent = generator.choice([64, 65, 65, 66, 70, 79, 1, 126])
        fraction = generator.getrandbits(generator.choice([56, 56, 56, 56, 50, 30, 0]))
        return (generator.getrandbits(1) << 63 | exponent << 56 | fraction).to_bytes(8, "big")

    def word():
        value = generator.getrandbits(generator.choice([32, 32, 31, 16, 6, 1]))
        return (generator.choice([value, -value]) % 2**32).to_bytes(4, "big")

    return b"".join(make() for _ in range(POOL_ROWS + 1)
                    for make in [packed] * 8 + [floating] * 8 + [word] * 32)


class Writer:
    """Each of the methods in KINDS gives a few lines."""

    def __init__(self, generator):
        self.pick, self.below = generator.choice, generator.randrange
        self.labels = 0
        self.routines = []
        self.may_loop = self.may_call = True

    def label(self):
        self.labels += 1
        return f"l{self.labels}"

    def operand(self, offset, length=None):
        prefix = "" if length is None else f"{length},"
        return self.pick([f"own+{offset}({prefix}0)", f"{offset}({prefix}11)"])

    def word(self):
        return self.operand(WORDS + self.pick([4, 4, 2, 1]) * self.below(24))

    def packed(self, length):
        return self.operand(DECIMAL + 8 * self.below(1, 9) - length, length)

    def fixed_point(self):
        r1, r2 = self.below(8), self.below(8)
        return [self.pick([
            *[f" {self.pick(REGISTER_PAIRS)} {r1},{r2}",
              f" {self.pick(WITH_WORDS)} {r1},{self.word()}"] * 2,
            f" {self.pick(SHIFTS)} {r1 & 6},{self.below(40)}({self.pick([0, 0, r2])})",
            self.pick([f" MR {r1 & 6},{r2}", f" M {r1 & 6},{self.word()}",
                       f" SRDA {r1 & 6},32\n D {r1 & 6},{self.word()}", f" DR {r1 & 6},{r2}"]),
            f" {self.pick(['ICM', 'STCM', 'CLM'])} {r1},{self.below(1, 16)},{self.word()}",
            f" {self.pick(['LM', 'STM'])} {min(r1, r2)},{max(r1, r2)},{self.word()}",
            f" {self.pick('MVI CLI NI OI XI TM TM'.split())} {self.word()},{self.below(256)}"])]

    def floating_point(self):
        r1, r2 = 2 * self.below(4), 2 * self.below(4)
        operand = self.operand(FLOATING + 8 * self.below(8))
        return [self.pick([f" {self.pick(FLOATING_PAIRS)} {r1},{r2}",
                           f" {self.pick(WITH_FLOATING)} {r1},{operand}"])]

    def characters(self):
        length, start = self.pick([1, 2, 3, 4, 7, 8, 13, 60]), WORDS + self.below(12)
        operation = self.pick("MVC MVC MVN MVZ NC OC XC CLC CLC TR TRT".split())
        second = "0(10)" if operation in ("TR", "TRT") else self.operand(start + self.below(-9, 9))
        return [f" {operation} {self.operand(start, length)},{second}"]

    def decimal(self):
        first, second = self.pick([8, 8, 8, 6, 5, 3]), self.pick([1, 2, 2, 3, 7, 8])
        doubleword = self.operand(DECIMAL + 8 * self.below(8))
        zoned = self.operand(WORDS + self.below(16), self.below(1, 17))
        return [self.pick([
            f" {self.pick('AP SP ZAP CP'.split())} {self.packed(first)},{self.packed(second)}",
            f" {self.pick(['MP', 'DP'])} {self.packed(8)},{self.packed(self.below(1, 4))}",
            f" SRP {self.packed(first)},{self.below(-6, 6) % 64},{self.pick([0, 5])}",
            f" {self.pick(['CVB', 'CVD'])} {self.below(8)},{doubleword}",
            f" UNPK {zoned},{self.packed(second)}", f" PACK {self.packed(first)},{zoned}",
            f" MVC {WORDS}(14,11),pattern\n {self.pick(['ED', 'EDMK'])} {WORDS}(14,11),"
            f"{8 * self.below(8) + 3}(10)"])]

    def choice(self):
        past = self.label()
        return [f" BC {self.below(16)},{past}", *self.statements(self.below(1, 3)), past]

    def table_jump(self):
        table, past = self.label(), self.label()
        return [" LA 9,4", f" NR 9,{self.below(8)}", f" B {table}(9,0)", f"{table} B {past}",
                *self.statements(1), past]

    def loop(self):
        if not self.may_loop:
            return []
        head, self.may_loop = self.label(), False
        body = self.statements(self.below(1, 4))
        self.may_loop = True
        return self.pick([
            [f" LA 8,{self.below(1, 5)}", head, *body, f" BCT 8,{head}"],
            [" LA 8,3", " BALR 13,0", *body, " BCTR 8,13"],
            [" LA 8,6", head, *body, " SR 9,9", " BCTR 9,0", f" BXH 8,9,{head}"]])

    def call(self):
        if not self.may_call:
            return []
        if not self.routines or not self.below(3):
            could_loop, self.may_loop, self.may_call = self.may_loop, False, False
            self.routines.append([self.label(), *self.statements(self.below(1, 4)), " BCR 15,14"])
            self.may_loop, self.may_call = could_loop, True
        name = self.pick(self.routines)[0]
        return self.pick([[f" BAL 14,{name}"], [f" LA 15,{name}", " BALR 14,15"]])

    def execute(self):
        subject, past = self.label(), self.label()
        operation = self.pick(["MVC", "CLC", "XC"])
        return [" LA 9,15", f" NR 9,{self.below(8)}", f" EX 9,{subject}", f" B {past}",
                f"{subject} {operation} {self.operand(WORDS, 1)},{self.word()}", past]

    def alteration(self):
        """Changes an instruction, which may be the very next, in some rounds or in all."""
        victim, other, past, spared = self.label(), self.label(), self.label(), self.label()
        r = self.below(8)
        store, instruction = self.pick([
            (f" STC {r},{victim}+3", f"LA {r},0({r})"),
            (f" XI {victim}+1,0xF0", f"BC 0,{past}\n LCR {r},{r}"),
            (f" STC {r},{victim}+1", f"XI {self.word()},0"),
            (f" XC {victim}(8),{other}", f"AR {r},1\n SR 2,{r}\n XR 3,{r}\n LTR 4,{r}")])
        rarely = self.pick([[], [f" TM rounds+3,{self.pick([15, 127])}", f" BNE {spared}"]])
        return [*rarely, store, spared, *self.statements(self.below(2)), f"{victim} {instruction}",
                f" B {past}", f"{other} HEX 0101040103000A01", past]

    def fault(self):
        r = self.below(8)
        return self.pick([
            [" L 9,protected", f" ST {r},0(9)"], [" L 9,absent", f" A {r},0(9)"], [" HEX 0000"],
            [" L 9,protected", " MVC 0(8,9),0(10)"], [f" MR {r | 1},0"], [" SSM 0"],
            [" LA 9,1", f" NR 9,{r}", " SLL 9,23", f" L {r},0(9,10)"], [f" SPM {r}"]])

    KINDS = ([fixed_point] * 10 + [floating_point] * 4 + [characters] * 2 + [decimal] * 4
             + [choice] * 4 + [table_jump, loop, call, execute, alteration, fault])

    def statements(self, count):
        return [line for _ in range(count) for line in self.pick(self.KINDS)(self)]


def program(generator, base, rounds):
    writer = Writer(generator)
    body = writer.statements(generator.randrange(5, 30))
    source = FRAME.format(body="\n".join(body),
                          routines="\n".join(line for lines in writer.routines for line in lines))
    page, _ = assemble(source, BASE=base, START=generator.randrange(0x600, 0x800, 2), ROW=ROW,
                       MASK=generator.choice([0, generator.randrange(16)]), ROUNDS=rounds,
                       POOL=POOL, POOL_MASK=(POOL_ROWS - 1) * ROW, PROTECTED=PROTECTED,
                       WORDS=WORDS, FLOATING=FLOATING)
    return page[base:].ljust(PAGE, b"\0")


def core_image(generator, count, rounds):
    driver, _ = assemble(DRIVER, FIRST_PAGE=FIRST_PAGE, PAGE=PAGE, COUNT=count, FAULT_SUM=FAULT_SUM,
                         FAULTS_SEEN=FAULTS_SEEN)
    core = (driver.ljust(POOL, b"\0") + pool(generator)).ljust(FIRST_PAGE, b"\0")
    return core + b"".join(program(generator, FIRST_PAGE + index * PAGE, rounds)
                           for index in range(count))
