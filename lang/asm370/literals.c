/* Literals. Those that are written alike share a place in their pool, unless they use the location
 * counter. A pool starts on a doubleword, with the literals whose lengths are multiples of 8, then
 * of 4, then of 2, and then the rest; so each is aligned, and no byte is wasted. */
#include "lang/asm370/constants.h"

struct literal {
    struct literal *next;         /* of the same statement */
    const char *start;            /* in that statement's operands */
    struct literal *shared;       /* the first of its pool that is written alike */
    struct literal *next_in_pool; /* from here on, only in such a first */
    const struct statement *user;
    const struct statement *place; /* the statement that holds it in the pool */
    const char *text;
    uint64_t size;
    uint32_t length; /* the attribute */
};

static bool uses_location_counter(const struct constant *constant, const char *end)
{
    for (const char *at = constant->values; is_address_constant(constant) && at < end; at++)
        if (*at == '*' && is_among(at[-1], "(,+-*/'"))
            return true;
    return false;
}

/* The tables ignore letter case, and literals do not, so the key spells each byte out. */
static struct table_entry *entry_for(struct assembly *assembly, struct slice text)
{
    char key[2 * ASM370_FIELD_MAX];

    for (size_t i = 0; i < text.length; i++) {
        key[2 * i] = (char)('A' + ((uint8_t)text.text[i] >> 4));
        key[2 * i + 1] = (char)('A' + (text.text[i] & 15));
    }
    return asm370_enter(&assembly->module.literals, (struct slice){key, 2 * text.length});
}

static void collect(struct assembly *assembly, struct statement *statement, const char *start)
{
    struct module *module = &assembly->module;
    const char *end = start + 1;
    struct constant constant = asm370_parse_constant(assembly, &end);

    if (!constant.values || !constant.duplication)
        asm370_fail(assembly, start, "a literal needs a value, as in =F'1' or =A(NAME)");
    struct table_entry *entry = entry_for(assembly, between(start, end));
    struct literal *literal = asm370_allocate(&assembly->store, sizeof *literal);
    *literal = (struct literal){statement->literals, start, .shared = entry->value};
    statement->literals = literal;
    if (literal->shared && !uses_location_counter(&constant, end))
        return;

    entry->value = literal->shared = literal;
    literal->user = statement;
    literal->text = asm370_keep(&assembly->store, between(start, end));
    literal->size = (constant.total_bits * constant.duplication + 7) / 8;
    literal->length = constant.attributes.length;
    *(module->last_literal ? &module->last_literal->next_in_pool : &module->pool) = literal;
    module->last_literal = literal;
}

void asm370_collect_literals(struct assembly *assembly, struct statement *statement)
{
    const char *at = statement->operands;

    do {
        if (*at == '=')
            collect(assembly, statement, at);
        at = asm370_operand_end(at);
    } while (take(&at, ','));
}

struct value asm370_literal(struct assembly *assembly, const char **at)
{
    const struct literal *literal = assembly->statement->literals;

    while (literal && literal->start != *at)
        literal = literal->next;
    if (!literal)
        asm370_fail(assembly, *at, "a literal can only begin an operand of a machine instruction");
    const struct statement *place = literal->shared->place;
    if (!place)
        asm370_fail(assembly, *at, "the literal has no place in a pool");
    *at += strlen(literal->shared->text);
    return address_in(place->section, place->location, literal->shared->length);
}

static void assemble_literal(struct assembly *assembly, struct statement *statement)
{
    const char *at = statement->operands + 1;
    struct constant constant = asm370_parse_constant(assembly, &at);

    asm370_label(assembly, constant.attributes);
    assembly->module.star_section = statement->literals->user->section;
    assembly->module.star = statement->literals->user->location;
    asm370_emit_constant(assembly, &constant);
    assembly->module.star_section = NULL;
}

/* An error in a literal's value is laid to the statement that first used it. */
static void place(struct assembly *assembly, struct literal *literal)
{
    static const struct operation operation = {.obey = assemble_literal};
    const struct statement *user = literal->user;
    struct statement *statement =
        asm370_append(assembly, &(struct statement){.source = user->source,
                                                    .origin = user->origin,
                                                    .macro = user->macro,
                                                    .name = "",
                                                    .operation = "",
                                                    .operands = literal->text,
                                                    .does = &operation,
                                                    .literals = literal});

    asm370_place(assembly, statement);
    literal->place = statement;
}

void asm370_place_pool(struct assembly *assembly)
{
    struct module *module = &assembly->module;
    struct literal *pool = module->pool;

    module->pool = module->last_literal = NULL;
    module->literals = (struct table){.store = &assembly->store};
    for (unsigned multiple = 8; multiple; multiple /= 2)
        for (struct literal *literal = pool; literal; literal = literal->next_in_pool)
            if (!literal->place && literal->size % multiple == 0)
                place(assembly, literal);
}
