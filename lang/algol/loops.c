/* The FOR clause. Its parts are compiled where they are needed, by going back over their tokens.
 * The step is evaluated once each time round, as the Modified Report has it. With one element the
 * body stands within the loop; with more it stands after them, and a cell says which to go back to.
 */
#include "lang/algol/compiler.h"

#define ELEMENTS_MAX 1024

struct loop {
    const struct token *variable, *statement, *end;
    parser *parse;
    void *context;
    bool is_shared;
    struct label *body, **returns;
    size_t count;
    struct couple which;
};

static const struct token *part_end(const struct token *token)
{
    while (token->kind != TOKEN_END && token->word != W_COMMA && token->word != W_SEMICOLON &&
           token->word != W_END && (token->word < W_DO || token->word > W_WHILE))
        token = past(token);
    return token;
}

static void compile_part(struct compiler *compiler, const struct token *start, enum type type)
{
    compiler->at = start;
    algol_expression_as(compiler, type);
    if (compiler->at != part_end(start))
        algol_expected(compiler, "'STEP', 'UNTIL', 'WHILE' or 'DO'");
}

static struct target controlled_variable(struct compiler *compiler, const struct loop *loop)
{
    compiler->at = loop->variable;
    algol_mark_line(compiler, loop->variable);
    struct target target = algol_target(compiler);

    if (!is_arithmetic(target.type))
        algol_fail(compiler, loop->variable, "expected an arithmetic variable after FOR");
    return target;
}

static void assign(struct compiler *compiler, const struct loop *loop, const struct token *value)
{
    struct target target = controlled_variable(compiler, loop);

    compile_part(compiler, value, target.type);
    algol_store(compiler, &target, false);
}

static void run_body(struct compiler *compiler, struct loop *loop)
{
    if (loop->is_shared) {
        if (loop->count == ELEMENTS_MAX)
            algol_fail(compiler, compiler->at, "a FOR list has at most %d elements", ELEMENTS_MAX);
        algol_emit_integer(compiler, (int64_t)loop->count);
        algol_emit_store(compiler, loop->which, OP_STOD);
        algol_branch(compiler, OP_BRUN, loop->body);
        algol_place(compiler, loop->returns[loop->count++] = algol_new_label(compiler));
        return;
    }
    compiler->at = loop->statement;
    loop->parse(compiler, loop->context);
    loop->end = compiler->at;
}

struct step {
    const struct token *start;
    bool is_constant;
    int64_t value;
    enum type type;
    struct couple cell;
};

static void evaluate_step(struct compiler *compiler, struct step *step)
{
    compiler->at = step->start;
    step->type = algol_expression(compiler);
    if (!is_arithmetic(step->type) || compiler->at != part_end(step->start))
        algol_fail(compiler, step->start, "expected a number after STEP, and then UNTIL or WHILE");
    algol_emit_store(compiler, step->cell, OP_STOD);
}

static void add_step(struct compiler *compiler, const struct loop *loop, struct step *step)
{
    if (!step->is_constant)
        evaluate_step(compiler, step);
    struct target target = controlled_variable(compiler, loop);

    algol_fetch_target(compiler, &target);
    if (step->is_constant)
        algol_emit_integer(compiler, step->value < 0 ? -step->value : step->value);
    else
        algol_emit_couple(compiler, OP_VALC, step->cell);
    algol_emit(compiler, step->is_constant && step->value < 0 ? OP_SUBT : OP_ADD);
    if (target.type == TYPE_INTEGER && step->type != TYPE_INTEGER)
        algol_emit(compiler, OP_NTGR);
    algol_store(compiler, &target, false);
}

static void branch_within_limit(struct compiler *compiler, const struct loop *loop,
                                const struct token *limit, enum opcode relation,
                                struct label *again)
{
    compiler->at = loop->variable;
    enum type type = algol_variable(compiler);

    compile_part(compiler, limit, type == TYPE_DOUBLE ? type : TYPE_REAL);
    algol_emit(compiler, relation);
    algol_branch(compiler, OP_BRTR, again);
}

static void branch_on_step(struct compiler *compiler, const struct step *step, enum opcode relation,
                           struct label *label)
{
    algol_emit_couple(compiler, OP_VALC, step->cell);
    algol_emit(compiler, OP_ZERO);
    algol_emit(compiler, relation);
    algol_branch(compiler, OP_BRTR, label);
}

static void test_limit(struct compiler *compiler, const struct loop *loop, const struct step *step,
                       const struct token *limit, struct label *again)
{
    if (step->is_constant) {
        branch_within_limit(compiler, loop, limit, step->value < 0 ? OP_GREQ : OP_LSEQ, again);
        return;
    }
    struct label *rising = algol_new_label(compiler), *beyond = algol_new_label(compiler);
    branch_on_step(compiler, step, OP_GRTR, rising);
    branch_on_step(compiler, step, OP_EQUL, again);
    branch_within_limit(compiler, loop, limit, OP_GREQ, again);
    algol_branch(compiler, OP_BRUN, beyond);
    algol_place(compiler, rising);
    branch_within_limit(compiler, loop, limit, OP_LSEQ, again);
    algol_place(compiler, beyond);
}

static void step_element(struct compiler *compiler, struct loop *loop, const struct token *start)
{
    const struct token *ending = part_end(start);
    struct label *again = algol_new_label(compiler), *test = algol_new_label(compiler);
    struct step step = {.start = compiler->at = start, .type = TYPE_INTEGER};
    struct cell *cell = NULL;

    step.is_constant = algol_constant(compiler, &step.value) && step.value;
    if (!step.is_constant && symbol_at(loop->variable)->type == TYPE_DOUBLE)
        step.cell = algol_new_cell(compiler, compiler->frame, CELL_DOUBLE, NULL);
    else if (!step.is_constant)
        step.cell = algol_own_couple(compiler, (cell = algol_borrow_cell(compiler))->offset);
    if (!step.is_constant && ending->word == W_UNTIL)
        evaluate_step(compiler, &step);
    compiler->at = ending;
    if (ending->word != W_UNTIL && ending->word != W_WHILE)
        algol_expected(compiler, "'UNTIL' or 'WHILE'");
    algol_branch(compiler, OP_BRUN, test);
    algol_place(compiler, again);
    run_body(compiler, loop);
    add_step(compiler, loop, &step);
    algol_place(compiler, test);
    if (ending->word == W_UNTIL) {
        test_limit(compiler, loop, &step, ending + 1, again);
    } else {
        compile_part(compiler, ending + 1, TYPE_BOOLEAN);
        algol_branch(compiler, OP_BRTR, again);
    }
    if (cell && !loop->is_shared)
        algol_return_cell(compiler, cell);
    compiler->at = part_end(ending + 1);
}

/* element = expression [STEP expression (UNTIL | WHILE) expression | WHILE expression] */
static void element(struct compiler *compiler, struct loop *loop)
{
    const struct token *start = compiler->at, *end = part_end(start);
    struct label *again = algol_new_label(compiler), *beyond = algol_new_label(compiler);

    algol_split_if_long(compiler);
    algol_place(compiler, again);
    assign(compiler, loop, start);
    if (end->word == W_STEP) {
        step_element(compiler, loop, end + 1);
        return;
    }
    if (end->word == W_WHILE) {
        compile_part(compiler, end + 1, TYPE_BOOLEAN);
        algol_branch(compiler, OP_BRFL, beyond);
    }
    const struct token *resume = compiler->at;
    run_body(compiler, loop);
    if (end->word == W_WHILE)
        algol_branch(compiler, OP_BRUN, again);
    algol_place(compiler, beyond);
    compiler->at = resume;
}

/* variable ":=" element {"," element} DO body */
void algol_for_clause(struct compiler *compiler, parser *body, void *context)
{
    struct loop loop = {.variable = compiler->at, .parse = body, .context = context};
    const struct token *token = compiler->at;
    struct cell *cell = NULL;

    if (!algol_is_assignment(token))
        algol_expected(compiler, "a variable and ':='");
    while (token->word != W_ASSIGN)
        token = past(token);
    const struct token *list = ++token;
    for (; (token = part_end(token))->word == W_COMMA ||
           (token->word > W_DO && token->word <= W_WHILE);
         token++)
        loop.is_shared |= token->word == W_COMMA;
    if (token->word != W_DO) {
        compiler->at = list;
        algol_fail(compiler, loop.variable - 1, "expected a 'DO' for this FOR");
    }
    loop.statement = token + 1;
    if (loop.is_shared) {
        loop.which = algol_own_couple(compiler, (cell = algol_borrow_cell(compiler))->offset);
        loop.body = algol_new_label(compiler);
        size_t room = (size_t)(token - list);
        loop.returns = algol_allocate(compiler, room * sizeof(struct label *));
    }
    compiler->at = list;
    do
        element(compiler, &loop);
    while (accept(compiler, W_COMMA));
    algol_expect(compiler, W_DO);
    if (cell) {
        struct label *beyond = algol_new_label(compiler);
        algol_branch(compiler, OP_BRUN, beyond);
        algol_place(compiler, loop.body);
        loop.is_shared = false;
        run_body(compiler, &loop);
        algol_emit_couple(compiler, OP_VALC, loop.which);
        algol_dispatch(compiler, loop.returns, loop.count, beyond);
        algol_place(compiler, beyond);
        algol_return_cell(compiler, cell);
    }
    compiler->at = loop.end;
}
