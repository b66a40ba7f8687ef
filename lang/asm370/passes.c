/* The two passes over one module. */
#include "lang/asm370/assembly.h"

#include "lang/asm370/expander.h"
#include "lang/asm370/listing.h"
#include "lang/asm370/punch.h"

struct statement *asm370_append(struct assembly *assembly, const struct statement *model)
{
    struct module *module = &assembly->module;

    if (module->statement_count == ASM370_STATEMENTS_MAX)
        asm370_abandon(assembly,
                       "there are more than %d statements, with those that macros generate",
                       ASM370_STATEMENTS_MAX);
    struct statement *statement = asm370_allocate(&assembly->store, sizeof *statement);
    *statement = *model;
    statement->number = ++module->statement_count;
    *(module->last ? &module->last->next : &module->first) = statement;
    module->last = assembly->statement = statement;
    return statement;
}

void asm370_place(struct assembly *assembly, struct statement *statement)
{
    struct module *module = &assembly->module;
    const struct operation *operation = statement->does;

    statement->has_failed = true;
    statement->section = module->section;
    statement->start = statement->location = module->section ? module->section->location : 0;
    if (operation->kind == OPERATION_UNNAMED && *statement->name)
        asm370_fail(assembly, NULL, "%s takes no name", statement->operation);
    operation->obey(assembly, statement);
    statement->has_failed = false;
    statement->end = statement->section ? statement->section->location : 0;
}

/* False if it failed. */
static bool attempt(struct assembly *assembly, void (*work)(struct assembly *))
{
    assembly->nesting = 0;
    assembly->may_wait = false;
    assembly->module.star_section = NULL;
    if (setjmp(assembly->failure))
        return false;
    work(assembly);
    return true;
}

static void obey_again(struct assembly *assembly)
{
    assembly->statement->does->obey(assembly, assembly->statement);
}

/* A statement in error still defines its name, so that one mistake brings one message. */
static void salvage_name(struct assembly *assembly)
{
    const struct statement *statement = assembly->statement;
    const char *end = statement->name;
    struct slice name = take_symbol(&end);

    if (statement->has_failed && name.length && name.length <= ASM370_SYMBOL_MAX && !*end &&
        !asm370_symbol(assembly, name)->definition)
        asm370_label(assembly, (struct attributes){.type = 'U', .length = 1});
}

static void first_pass(struct assembly *assembly)
{
    struct module *module = &assembly->module;

    while (!module->has_ended) {
        if (!attempt(assembly, asm370_expand_next))
            attempt(assembly, salvage_name);
        while (module->ready) {
            assembly->statement = module->ready->statement;
            module->ready = module->ready->next;
            attempt(assembly, obey_again);
        }
    }
}

static void generate(struct assembly *assembly)
{
    struct statement *statement = assembly->statement;
    struct section *section = assembly->module.section = statement->section;

    if (section)
        section->location = statement->start;
    obey_again(assembly);
    if (!section || statement->end == statement->start)
        return;
    if (statement->is_placed && section->location > statement->start &&
        section->location != statement->end)
        asm370_fail(assembly, statement->operands,
                    "the length depends on an attribute that turned out otherwise");
    if (statement->is_placed && section->location == statement->end)
        asm370_punch_line(assembly, statement);
}

static void second_pass(struct assembly *assembly)
{
    struct module *module = &assembly->module;

    module->generating = true;
    for (struct statement *statement = module->first; statement; statement = statement->next) {
        assembly->statement = statement;
        if (statement->does && !statement->has_failed)
            attempt(assembly, generate);
        asm370_list_statement(assembly, statement);
    }
}

void asm370_assemble_module(struct assembly *assembly)
{
    size_t errors = assembly->diagnostics->errors;

    first_pass(assembly);
    asm370_assign_origins(assembly);
    asm370_punch_symbols(assembly);
    asm370_list_symbols(assembly);
    second_pass(assembly);
    asm370_punch_end(assembly);
    asm370_list_end(assembly, assembly->diagnostics->errors - errors);
}
