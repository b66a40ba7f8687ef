/* The statements of conditional assembly. */
#include "lang/asm370/expander.h"

#define WARNING_SEVERITY_MAX 4

/* OPSYN may have given the operation another. */
static const char *true_name(struct assembly *assembly, const struct statement *statement)
{
    const struct operation *operation =
        asm370_find(&assembly->module.operations, whole(statement->operation));
    const struct named_operation *named = asm370_conditional_operations;

    while (&named->operation != operation)
        named++;
    return named->name;
}

static enum variable_kind kind_named(const char *name)
{
    return (enum variable_kind)(VARIABLE_ARITHMETIC + name[3] - 'A');
}

/* An array grows as it is set, so its dimension only says that it is one. */
static void declare(struct assembly *assembly, struct statement *statement)
{
    const char *name = true_name(assembly, statement), *at = statement->operands;

    do {
        struct slice symbol = asm370_take_variable_name(assembly, &at);
        bool is_array = take(&at, '(');
        if (is_array) {
            asm370_arithmetic_expression(assembly, &at);
            asm370_expect(assembly, &at, ')');
        }
        asm370_declare(assembly, symbol, kind_named(name), is_array, *name == 'G');
    } while (take(&at, ','));
    asm370_expect(assembly, &at, '\0');
}

static void assign(struct assembly *assembly, const char **at, struct variable *variable,
                   size_t subscript)
{
    struct buffer buffer;

    if (variable->kind != VARIABLE_CHARACTER) {
        int32_t number = asm370_logical_expression(assembly, at);
        asm370_element_to_set(variable, subscript)->number =
            variable->kind == VARIABLE_BOOLEAN ? number != 0 : number;
        return;
    }
    asm370_character_expression(assembly, at, &buffer);
    struct element *element = asm370_element_to_set(variable, subscript);
    if (buffer.length >= element->room_size) {
        element->room_size = 2 * buffer.length + 1;
        element->room = asm370_allocate(variable->store, element->room_size);
    }
    memcpy(element->room, buffer.text, buffer.length + 1);
    element->text = (struct slice){element->room, buffer.length};
}

/* A symbol that has not been declared is local. Further operands set further elements. */
static void set(struct assembly *assembly, struct statement *statement)
{
    const char *operation = true_name(assembly, statement), *at = statement->name;
    struct slice name = asm370_take_variable_name(assembly, &at);
    bool is_array = take(&at, '(');
    struct value subscript = {.number = 1};

    if (is_array) {
        subscript.number = asm370_arithmetic_expression(assembly, &at);
        asm370_expect(assembly, &at, ')');
    }
    asm370_expect(assembly, &at, '\0');
    struct variable *variable =
        asm370_declare(assembly, name, kind_named(operation), is_array, false);
    at = statement->operands;
    do {
        assign(assembly, &at, variable,
               asm370_in_range(assembly, NULL, subscript, "a subscript", 1, ASM370_SUBSCRIPT_MAX));
        subscript.number++;
    } while (is_array && take(&at, ','));
    asm370_expect(assembly, &at, '\0');
}

static const char *take_sequence_symbol(struct assembly *assembly, const char **at)
{
    const char *start = *at;

    if (!take(at, '.') || !take_symbol(at).length)
        asm370_fail(assembly, start, "expected a sequence symbol, such as .NEXT");
    return start;
}

static int32_t take_parenthesized(struct assembly *assembly, const char **at)
{
    asm370_expect(assembly, at, '(');
    int32_t value = asm370_logical_expression(assembly, at);
    *at += strspn(*at, " ");
    asm370_expect(assembly, at, ')');
    return value;
}

/* AIF (logical).target {,(logical).target} */
static void aif(struct assembly *assembly, struct statement *statement)
{
    const char *at = statement->operands;

    do {
        bool is_true = take_parenthesized(assembly, &at);
        const char *target = take_sequence_symbol(assembly, &at);
        if (is_true) {
            asm370_branch(assembly, target);
            return;
        }
    } while (take(&at, ','));
    asm370_expect(assembly, &at, '\0');
}

/* AGO .target, or AGO (n).first,.second,... */
static void ago(struct assembly *assembly, struct statement *statement)
{
    const char *at = statement->operands, *chosen = NULL;
    int64_t which = *at == '(' ? take_parenthesized(assembly, &at) : 1;

    do {
        const char *target = take_sequence_symbol(assembly, &at);
        if (--which == 0)
            chosen = target;
    } while (take(&at, ','));
    asm370_expect(assembly, &at, '\0');
    if (chosen)
        asm370_branch(assembly, chosen);
}

static void actr(struct assembly *assembly, struct statement *statement)
{
    const char *at = statement->operands;

    frame_of(assembly)->branches_left = asm370_arithmetic_expression(assembly, &at);
    asm370_expect(assembly, &at, '\0');
}

static void anop(struct assembly *assembly, struct statement *statement)
{
    if (*statement->name)
        asm370_fail(assembly, NULL, "only a sequence symbol, such as .NEXT, can name an ANOP");
}

static void mexit(struct assembly *assembly, struct statement *statement)
{
    if (!frame_of(assembly)->macro)
        asm370_fail(assembly, statement->operation, "%s is outside any macro",
                    statement->operation);
    asm370_leave_macro(assembly);
}

/* MNOTE [severity,]'message'. With none, an asterisk or 0, it is only a comment in the listing. */
static void mnote(struct assembly *assembly, struct statement *statement)
{
    const char *at = statement->operands;
    int32_t severity = 0;
    struct buffer message = {0};

    if (*at != '\'') {
        if (!take(&at, '*'))
            severity = *at == ',' ? 1 : asm370_arithmetic_expression(assembly, &at);
        asm370_expect(assembly, &at, ',');
    }
    asm370_character_expression(assembly, &at, &message);
    asm370_expect(assembly, &at, '\0');
    if (severity > 0) {
        asm370_report(assembly, severity <= WARNING_SEVERITY_MAX, statement->operation, "%s",
                      message.text);
    } else if (statement->macro) {
        struct statement note = *statement;
        note.operands = asm370_keep(&assembly->store, whole(message.text));
        asm370_append(assembly, &note);
    }
}

const struct named_operation asm370_conditional_operations[] = {
    {"MACRO", {asm370_define_macro, .kind = OPERATION_CONDITIONAL}},
    {"MEND", {mexit, .kind = OPERATION_CONDITIONAL}},
    {"MEXIT", {mexit, .kind = OPERATION_CONDITIONAL}},
    {"MNOTE", {mnote, .kind = OPERATION_CONDITIONAL}},
    {"LCLA", {declare, .kind = OPERATION_CONDITIONAL}},
    {"LCLB", {declare, .kind = OPERATION_CONDITIONAL}},
    {"LCLC", {declare, .kind = OPERATION_CONDITIONAL}},
    {"GBLA", {declare, .kind = OPERATION_CONDITIONAL}},
    {"GBLB", {declare, .kind = OPERATION_CONDITIONAL}},
    {"GBLC", {declare, .kind = OPERATION_CONDITIONAL}},
    {"SETA", {set, .kind = OPERATION_CONDITIONAL}},
    {"SETB", {set, .kind = OPERATION_CONDITIONAL}},
    {"SETC", {set, .kind = OPERATION_CONDITIONAL}},
    {"AIF", {aif, .kind = OPERATION_CONDITIONAL}},
    {"AGO", {ago, .kind = OPERATION_CONDITIONAL}},
    {"ACTR", {actr, .kind = OPERATION_CONDITIONAL}},
    {"ANOP", {anop, .kind = OPERATION_CONDITIONAL}},
    {0},
};
