/* The assembler instructions that control the listing. They act in the second pass. */
#include "lang/asm370/listing.h"

#include "lib/text/ebcdic.h"

#define TITLE_COLUMNS 100

static void title(struct assembly *assembly, struct statement *statement)
{
    const char *at = statement->operands;

    asm370_expect(assembly, &at, '\'');
    struct slice text = between(at, asm370_string_end(at));
    at += text.length;
    asm370_expect(assembly, &at, '\'');
    if (!assembly->module.generating)
        return;
    uint8_t *kept = asm370_allocate(&assembly->store, TITLE_COLUMNS + 1);
    asm370_characters(text, kept, TITLE_COLUMNS);
    for (uint8_t *each = kept; *each; each++)
        *each = latin1_from_ebcdic[*each];
    assembly->listing.title = (const char *)kept;
    assembly->listing.lines_left = 0;
}

static bool is_printing(const struct assembly *assembly, const struct statement *statement)
{
    const struct print_options *options = &assembly->listing.options;

    return assembly->module.generating && !options->is_off &&
           !(options->hides_generated && statement->macro);
}

static void eject(struct assembly *assembly, struct statement *statement)
{
    if (is_printing(assembly, statement))
        assembly->listing.lines_left = 0;
}

static void space(struct assembly *assembly, struct statement *statement)
{
    const char *at = statement->operands;
    int32_t lines = 1;

    asm370_take_self_defining(&at, &lines);
    while (is_printing(assembly, statement) && lines-- > 0 && assembly->listing.lines_left)
        asm370_list_line(assembly, " ");
}

static void print(struct assembly *assembly, struct statement *statement)
{
    struct print_options *options = &assembly->listing.options;
    const char *at = statement->operands;

    if (!assembly->module.generating)
        return;
    do {
        struct slice word = take_symbol(&at);
        if (slice_is(word, "ON") || slice_is(word, "OFF"))
            options->is_off = slice_is(word, "OFF");
        else if (slice_is(word, "GEN") || slice_is(word, "NOGEN"))
            options->hides_generated = slice_is(word, "NOGEN");
        else if (slice_is(word, "DATA") || slice_is(word, "NODATA"))
            options->shows_data = slice_is(word, "DATA");
        else
            asm370_fail(assembly, word.text, "PRINT takes ON, OFF, GEN, NOGEN, DATA and NODATA");
    } while (take(&at, ','));
    asm370_expect(assembly, &at, '\0');
}

/* Copies the state to the top of its stack, or back from there. */
static void exchange(struct assembly *assembly, bool is_push, void *state, void *stack, size_t size,
                     unsigned *count)
{
    if (*count == (is_push ? ASM370_PUSHES_MAX : 0))
        asm370_fail(assembly, assembly->statement->operands,
                    is_push ? "PUSH is nested more than 16 deep" : "POP has no PUSH before it");
    if (is_push)
        memcpy((char *)stack + (*count)++ * size, state, size);
    else
        memcpy(state, (char *)stack + --*count * size, size);
}

static void push_or_pop(struct assembly *assembly, const char *at, bool is_push)
{
    struct listing *listing = &assembly->listing;
    struct module *module = &assembly->module;

    if (!module->generating)
        return;
    do {
        struct slice word = take_symbol(&at);
        if (slice_is(word, "PRINT"))
            exchange(assembly, is_push, &listing->options, listing->pushed, sizeof listing->options,
                     &listing->push_count);
        else if (slice_is(word, "USING"))
            exchange(assembly, is_push, &module->usings, module->pushed_usings,
                     sizeof module->usings, &module->using_push_count);
        else
            asm370_fail(assembly, word.text, "expected PRINT or USING");
    } while (take(&at, ','));
    asm370_expect(assembly, &at, '\0');
}

static void push(struct assembly *assembly, struct statement *statement)
{
    push_or_pop(assembly, statement->operands, true);
}

static void pop(struct assembly *assembly, struct statement *statement)
{
    push_or_pop(assembly, statement->operands, false);
}

void asm370_add_listing_directives(struct assembly *assembly)
{
    static const struct named_operation directives[] = {
        {"TITLE", {.obey = title}},
        {"EJECT", {eject, .kind = OPERATION_UNNAMED}},
        {"SPACE", {space, .kind = OPERATION_UNNAMED}},
        {"PRINT", {print, .kind = OPERATION_UNNAMED}},
        {"PUSH", {push, .kind = OPERATION_UNNAMED}},
        {"POP", {pop, .kind = OPERATION_UNNAMED}},
        {0},
    };

    asm370_add_operations(assembly, directives);
}
