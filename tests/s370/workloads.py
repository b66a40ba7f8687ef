"""Compute programs for the benchmark, as core images, each with its answer worked out here.

They are written as programs of the time were: under a base register, with their variables beside
their code. Each repeats its work `rounds` times, and leaves its answer at ANSWER.
"""

import struct
from collections import namedtuple
from fractions import Fraction

from s370.processor.assembly import assemble

ANSWER = 0x300
WORD = 2**32

FRAME = """
          PSW   0x00080000,begin
          ORG   0x200
finished  PSW   0x000A0000,0
          ORG   0x2000
begin     BALR  12,0
          USING here,12
{}
rounds    WORD  ROUNDS
"""

Workload = namedtuple("Workload", "source rounds answer")


def image(workload, rounds):
    return assemble(FRAME.format(workload.source), ROUNDS=rounds, ANSWER=ANSWER)[0]


def words(*values):
    return struct.pack(f">{len(values)}I", *(value % WORD for value in values))


NOTHING = Workload("          LPSW  finished", 0, lambda rounds: b"")

# Fills a table from a congruential generator, sorts it by insertion, and takes a check sum.
INTEGERS = """
          L     11,rounds
          SR    10,10
round     LA    3,1
          SR    6,6
          LA    8,4
          LA    9,4*199
fill      M     2,factor
          AL    3,increment
          LR    4,3
          SRA   4,8
          ST    4,table(6,0)
          BXLE  6,8,fill
          LA    6,4
insert    L     4,table(6,0)
          LR    7,6
shift     L     5,table-4(7,0)
          CR    5,4
          BNH   place
          ST    5,table(7,0)
          SR    7,8
          BH    shift
place     ST    4,table(7,0)
          BXLE  6,8,insert
          SR    6,6
          SR    5,5
sum       MH    5,three
          A     5,table(6,0)
          BXLE  6,8,sum
          AR    10,5
          BCT   11,round
          ST    10,ANSWER
          LPSW  finished
factor    WORD  1103515245
increment WORD  12345
three     HEX   0003
table     WORD  0
          ORG   table+800
"""


def integers(rounds):
    seed, table, check = 1, [], 0
    for _ in range(200):
        seed = (seed * 1103515245 + 12345) % WORD
        table.append((seed - WORD * (seed >> 31)) >> 8)
    for value in sorted(table):
        check = 3 * check + value
    return words(check * rounds)


# The sieve of Eratosthenes on 8,192 bytes, and a hash of what it leaves.
BYTES = """
          L     11,rounds
          SR    10,10
          L     9,flags
          L     8,size
round     LR    1,9
          LR    2,8
set       MVI   0(1),1
          LA    1,1(1)
          BCT   2,set
          LA    2,2
candidate LA    1,0(2,9)
          CLI   0(1),0
          BE    next
          LA    10,1(10)
          SR    0,0
          LA    3,0(2,2)
strike    CR    3,8
          BNL   next
          STC   0,0(3,9)
          AR    3,2
          B     strike
next      LA    2,1(2)
          CR    2,8
          BL    candidate
          SR    4,4
          SR    5,5
hash      IC    4,0(2,9)
          SLL   5,1
          XR    5,4
          BCT   2,hash
          BCT   11,round
          ST    10,ANSWER
          ST    5,ANSWER+4
          LPSW  finished
flags     WORD  0x10000
size      WORD  8192
"""


def sieve(rounds):
    primes = [n for n in range(2, 8192) if all(n % d for d in range(2, int(n**0.5) + 1))]
    return words(len(primes) * rounds % 2**24, sum(1 << n - 1 for n in [1, *primes]))


# Fibonacci's numbers, with a save area for each call.
CALLS = """
          L     11,rounds
          SR    10,10
          L     13,stack
round     LA    1,20
          L     15,routine
          BALR  14,15
          AR    10,0
          BCT   11,round
          ST    10,ANSWER
          LPSW  finished
stack     WORD  0x10000
fibonacci STM   14,12,12(13)
          BALR  11,0
          USING here,11
          LA    2,72(13)
          ST    13,4(2)
          ST    2,8(13)
          LR    13,2
          LR    0,1
          C     1,two
          BL    return_
          LR    3,1
          BCTR  1,0
          L     15,routine
          BALR  14,15
          LR    4,0
          LR    1,3
          S     1,two
          L     15,routine
          BALR  14,15
          AR    0,4
return_   L     13,4(13)
          L     14,12(13)
          LM    1,12,24(13)
          BCR   15,14
two       WORD  2
routine   WORD  fibonacci
"""

# A payroll: each card is packed, priced, rounded, totalled, and edited into a print line.
DECIMAL = """
          L     11,rounds
round     ZAP   total(8),zero(1)
          LA    10,999
card      CVD   10,double
          UNPK  record+10(5),double(8)
          OI    record+14,0xF0
          PACK  hours(3),record+10(5)
          ZAP   pay(8),hours(3)
          MP    pay(8),rate(3)
          SRP   pay(8),62,5
          CP    pay(8),limit(4)
          BNH   untaxed
          SP    pay(8),tax(3)
untaxed   AP    total(8),pay(8)
          AP    count(6),one(1)
          MVI   line,0x40
          MVC   line+1(79),line
          MVC   line(10),record
          MVC   line+20(12),pattern
          ED    line+20(12),pay+3
          BCT   10,card
          BCT   11,round
          MVC   ANSWER(8),total
          MVC   ANSWER+8(6),count
          MVC   ANSWER+14(32),line
          LPSW  finished
          ALIGN
double    HEX   0000000000000000
total     HEX   0000000000000000
pay       HEX   0000000000000000
count     HEX   00000000000C
hours     HEX   000000
rate      HEX   12375C
limit     HEX   0050000C
tax       HEX   01250C
zero      HEX   0C
one       HEX   1C
pattern   HEX   402020206B2020214B202020
record    HEX   C1C4C140C2E8D9D6D540F0F0F0F0F0
line      HEX   00
          ORG   line+80
"""


def payroll(rounds):
    pay = [(hours * 12375 + 50) // 100 for hours in range(1, 1000)]
    total = sum(amount - 1250 * (amount > 50000) for amount in pay)
    line = "ADA BYRON".ljust(20) + f".{pay[0]:03}".rjust(12)
    return bytes.fromhex(f"{total:015}C{999 * rounds:011}C") + line.encode("cp037")


# Integrates 4 / (1 + x * x), and a polynomial by Horner's rule, in 1,024 steps.
FLOATING = """
          L     11,rounds
round     SDR   6,6
          STD   6,area
          LD    4,step
          HDR   4,4
          LA    10,1024
point     LDR   0,4
          MDR   0,4
          AD    0,unit
          LD    2,four
          DDR   2,0
          ADR   6,2
          LD    0,terms
          LA    1,terms
          LA    2,4
horner    MDR   0,4
          SD    0,8(1)
          LA    1,8(1)
          BCT   2,horner
          AD    0,area
          STD   0,area
          AD    4,step
          BCT   10,point
          BCT   11,round
          MD    6,step
          STD   6,ANSWER
          MVC   ANSWER+8(8),area
          LPSW  finished
          ALIGN
area      HEX   0000000000000000
step      HEX   3E40000000000000
unit      HEX   4110000000000000
four      HEX   4140000000000000
terms     HEX   4130000000000000 C120000000000000 C150000000000000 C110000000000000 C170000000000000
"""


def chopped(value):
    """A positive number cut to 14 hexadecimal digits, and its bits."""
    exponent = next(power for power in range(-16, 16) if value < Fraction(16)**power)
    fraction = int(value / Fraction(16)**(exponent - 14))
    return fraction * Fraction(16)**(exponent - 14), bytes([64 + exponent]) + fraction.to_bytes(
        7, "big")


def integrals(_):
    """Every sum here is of positive numbers, for which the guard digit makes no difference."""
    pi = area = 0
    for step in range(1024):
        x = Fraction(2 * step + 1, 2048)
        pi = chopped(pi + chopped(4 / (1 + x * x))[0])[0]
        value = 3
        for term in (2, 5, 1, 7):
            value = chopped(chopped(value * x)[0] + term)[0]
        area = chopped(area + value)[0]
    return chopped(pi / 1024)[1] + chopped(area)[1]


# With the pages of X'10000' to X'1FFFF' in reverse order, makes running sums over all of them.
TRANSLATED = """
          LCTL  0,1,control
          STOSM scratch,4
          L     11,rounds
          SR    10,10
          L     7,array
round     SR    6,6
          LM    8,9,stride
          SR    5,5
element   L     4,0(6,7)
          ALR   4,6
          ST    4,0(6,7)
          ALR   5,4
          BXLE  6,8,element
          BCT   11,round
          ST    5,ANSWER
          STNSM scratch,0xFB
          MVC   ANSWER+4(4),4(7)
          LPSW  finished
control   WORD  0x00800000,segments
array     WORD  0x10000
stride    WORD  4,0xFFFC
scratch   WORD  0
          ORG   0x2400
segments  WORD  0xF0000000+low,0xF0000000+high
          ORG   0x2440
low       HEX   {}
high      HEX   {}
""".format("".join(f"{page << 4:04X}" for page in range(16)),
           "".join(f"{page << 4:04X}" for page in reversed(range(16, 32))))

WORKLOADS = {
    "integer loops": Workload(INTEGERS, 5000, integers),
    "byte loops": Workload(BYTES, 1600, sieve),
    "recursive calls": Workload(CALLS, 250, lambda rounds: words(6765 * rounds)),
    "packed decimal": Workload(DECIMAL, 1200, payroll),
    "long floating point": Workload(FLOATING, 2500, integrals),
    "a loop under DAT": Workload(
        TRANSLATED, 3200, lambda rounds: words(rounds * sum(range(0, 2**16, 4)), rounds * 0xF004)),
}
