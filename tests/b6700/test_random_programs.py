"""Seeded random integer programs. Each piece is made twice over: as ALGOL, and as a Python function
of the variables in scope, which is the independent evaluation."""
import operator
import random

from b6700.algol import in_one_boot, on_host

MODULUS = 10007
RESIDENT_WORDS = 1604  # the trunk, the stack vector, the MCP and three stacks


def cut(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def remainder(a, b):
    return a - cut(a, b) * b


class Maker:
    """A scope maps each name to a function that gives its place: a list and an index."""

    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.printed = []
        self.procedures = []
        self.count = 0

    def fresh(self):
        self.count += 1
        return f"V{self.count}"

    def variable(self, names, depth):
        if self.rng.random() < 0.7 or depth < 0:
            name = self.rng.choice(names)
            return name, lambda scope: scope[name]()
        text, index = self.expression(names, depth - 1)
        return f"A[({text}) MOD 5]", lambda scope: (scope["A"], remainder(index(scope), 5) + 4)

    def expression(self, names, depth):
        kind = self.rng.randrange(9 if depth > 0 else 2)
        if kind == 0:
            number = self.rng.choice([0, 1, 2, 7, 255, 256, 9999])
            return str(number), lambda scope: number
        if kind == 1:
            text, place = self.variable(names, depth)
            return text, lambda scope: operator.getitem(*place(scope))
        (a, left), (b, right) = self.expression(names, depth - 1), self.expression(names, depth - 1)
        if kind == 2:
            text, test = self.condition(names, depth - 1)
            return (f"(IF {text} THEN {a} ELSE {b})",
                    lambda scope: left(scope) if test(scope) else right(scope))
        if kind == 3:
            return (f"(({a}) DIV (ABS({b}) + 1))",
                    lambda scope: cut(left(scope), abs(right(scope)) + 1))
        if kind == 4 and self.procedures:
            name, call = self.rng.choice(self.procedures)
            text, place = self.variable(names, 0)
            return (f"{name}({a}, {text})",
                    lambda scope: call(left(scope), lambda: place(scope)))
        mark, rule = self.rng.choice([("+", operator.add), ("-", operator.sub),
                                      ("*", operator.mul)])
        return (f"(({a} {mark} {b}) MOD {MODULUS})",
                lambda scope: remainder(rule(left(scope), right(scope)), MODULUS))

    def condition(self, names, depth):
        (a, left), (b, right) = self.expression(names, depth), self.expression(names, depth)
        mark, rule = self.rng.choice([("<", operator.lt), (">=", operator.ge), ("=", operator.eq),
                                      ("NEQ", operator.ne), ("GTR", operator.gt)])
        return f"{a} {mark} {b}", lambda scope: rule(left(scope), right(scope))

    def assignment(self, names):
        (target, place), (text, value) = self.variable(names, 1), self.expression(names, 3)
        return f"{target} := {text}", lambda scope: operator.setitem(*place(scope), value(scope))

    def block(self, names, depth):
        local = self.fresh()
        parts = [self.statement([*names, local], depth - 1) for _ in range(3)]

        def run(scope):
            inner = {**scope, local: new_variable()}
            for _, part in parts:
                part(inner)
        return f"BEGIN INTEGER {local};\n" + ";\n".join(text for text, _ in parts) + " END", run

    def loop(self, names, depth):
        counter, step = self.fresh(), self.rng.choice([1, 2, -1, -3])
        text, body = self.statement(names, depth - 1)

        def run(scope):
            for number in range(0, 3 * step, step):
                self.printed.append(number)
                body(scope)
        return (f"BEGIN INTEGER {counter}; FOR {counter} := 0 STEP {step} UNTIL {2 * step} DO\n"
                f"BEGIN OUTINTEGER(1, {counter}); {text} END END"), run

    def statement(self, names, depth):
        kind = self.rng.randrange(7 if depth > 0 else 3)
        if kind < 2:
            return self.assignment(names)
        if kind == 2:
            text, value = self.expression(names, 2)
            return f"OUTINTEGER(1, {text})", lambda scope: self.printed.append(value(scope))
        if kind < 5:
            return (self.block if kind == 3 else self.loop)(names, depth)
        (a, first), (b, second) = self.statement(names, depth - 1), self.statement(names, depth - 1)
        text, test = self.condition(names, 1)
        source = (f"IF {text} THEN BEGIN {a} END\nELSE {b}" if kind == 5 else
                  f"CASE REAL(NOT {text}).[0:1] OF BEGIN {a};\n{b} END")
        return source, lambda scope: first(scope) if test(scope) else second(scope)

    def procedure(self, names, outer):
        name, by_value, by_name = self.fresh(), self.fresh(), self.fresh()
        inner = [*names, by_value, by_name]
        (body, run), (text, result) = self.assignment(inner), self.expression(inner, 1)

        def call(value, place):
            scope = {**outer, by_value: new_variable(value), by_name: place}
            run(scope)
            return result(scope)
        self.procedures.append((name, call))
        return (f"INTEGER PROCEDURE {name}({by_value}, {by_name}); VALUE {by_value};\n"
                f"INTEGER {by_value}, {by_name}; BEGIN {body}; {name} := {text} END;\n")


def new_variable(value=0):
    cell = [value]
    return lambda: (cell, 0)


def program(seed):
    maker, names = Maker(seed), ["I", "J", "K"]
    scope = {"A": [0] * 9, **{name: new_variable(number) for number, name in enumerate(names, 3)}}
    procedures = "".join(maker.procedure(names, scope) for _ in range(3))
    parts = [maker.statement(names, 3) for _ in range(8)]
    for _, part in parts:
        part(scope)
    return (f"BEGIN INTEGER I, J, K, N; INTEGER ARRAY A[-4:4];\n{procedures}"
            "I := 3; J := 4; K := 5;\n"
            + "".join(text + ";\n" for text, _ in parts)
            + "FOR N := -4 STEP 1 UNTIL 4 DO OUTINTEGER(1, A[N]) END.",
            [str(number) for number in maker.printed + scope["A"]])


def test_random_programs_print_what_python_computes(tmp_path):
    programs = [program(seed) for seed in range(40)]
    replies = in_one_boot(tmp_path, [(source, "") for source, _ in programs])
    for seed, ((_, expected), reply) in enumerate(zip(programs, replies)):
        assert reply.split() == expected, seed


def test_random_programs_survive_the_overlay_of_their_code_and_rows(tmp_path):
    overlays = 0
    for seed in range(100, 106):
        source, expected = program(seed)
        words = int(on_host(tmp_path, source, "LIST", "SYNTAX").stdout.split()[-2])
        result = on_host(tmp_path, source, options=["--core", RESIDENT_WORDS + words - 20])
        assert result.stdout.split() == expected, (seed, result.stderr)
        overlays += int(result.stderr.split()[-2])
    assert overlays > 0
