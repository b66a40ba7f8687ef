/* Labels and expressions. Until the final pass, what is not yet known is taken as harmless. */
#include "lang/mil/assembler.h"

#include "lib/text/words.h"

struct mil_symbol *mil_symbol(struct mil_assembler *mil, struct b1000_name *name)
{
    if (!name->meaning)
        name->meaning = b1000_allocate(&mil->source, sizeof(struct mil_symbol));
    return name->meaning;
}

struct mil_site *mil_next_site(struct mil_assembler *mil)
{
    if (mil->next_site == mil->sites.count) {
        struct mil_site *site = b1000_allocate(&mil->source, sizeof *site);
        mil->sites.items = b1000_reserve(&mil->source, mil->sites.items, &mil->sites.capacity,
                                         mil->sites.count + 1, sizeof(void *));
        mil->sites.items[mil->sites.count++] = site;
    }
    return mil->sites.items[mil->next_site++];
}

void mil_set(struct mil_assembler *mil, struct mil_symbol *symbol, enum mil_symbol_kind kind,
             uint32_t value)
{
    mil->has_moved |= symbol->kind != kind || symbol->value != value;
    symbol->kind = kind;
    symbol->value = value;
    symbol->defined_in = mil->pass;
}

struct mil_symbol *mil_define(struct mil_assembler *mil, const struct b1000_token *name,
                              enum mil_symbol_kind kind, uint32_t value)
{
    struct mil_symbol *symbol = mil_symbol(mil, name->name);

    if (symbol->defined_in == mil->pass)
        b1000_fail(&mil->source, name, "%s is defined twice", name->name->text);
    mil_set(mil, symbol, kind, value);
    return symbol;
}

/* The point label of this name that is `ahead` on from the last one met. */
static struct mil_symbol *point(struct mil_assembler *mil, struct b1000_name *name, unsigned ahead)
{
    struct mil_symbol *family = mil_symbol(mil, name);
    char text[SOURCE_NAME_MAX + 16];

    if (family->points_in != mil->pass)
        family->points = 0;
    family->points_in = mil->pass;
    int length = snprintf(text, sizeof text, "%s %u", name->text, family->points + ahead);
    return mil_symbol(mil, b1000_intern(&mil->source, text, (size_t)length));
}

void mil_define_point(struct mil_assembler *mil, const struct b1000_token *name)
{
    mil_set(mil, point(mil, name->name, 1), MIL_LABEL, mil_here(mil));
    mil_symbol(mil, name->name)->points++;
}

/* target: NAME | +NAME | -NAME | word address */
uint32_t mil_target(struct mil_assembler *mil)
{
    struct b1000_source *source = &mil->source;
    bool is_behind = b1000_take(source, "-");
    bool is_ahead = !is_behind && (b1000_take(source, "+") || b1000_take(source, "?"));

    if (source->token.kind == TOKEN_NUMBER || source->token.kind == TOKEN_BITS) {
        if (!is_behind && !is_ahead)
            return mil_number(mil, 0, B1000_MICRO_ADDRESSES - 1) * B1000_MICRO_BITS;
    }
    if (source->token.kind != TOKEN_NAME)
        b1000_expected(source, "a label");

    struct b1000_token name = b1000_advance(source);
    struct mil_symbol *symbol =
        is_behind || is_ahead ? point(mil, name.name, is_ahead) : mil_symbol(mil, name.name);
    mil->has_moved |= !symbol->is_target;
    symbol->is_target = true;
    if (symbol->kind == MIL_LABEL)
        return symbol->value;
    if (mil->is_final)
        b1000_fail(source, &name, "there is no label %s%s%s", is_behind || is_ahead ? "." : "",
                   name.name->text,
                   is_behind  ? " before this"
                   : is_ahead ? " after this"
                              : "");
    return mil_here(mil);
}

static uint32_t name_value(struct mil_assembler *mil, bool wants_length)
{
    struct b1000_source *source = &mil->source;
    uint64_t hexadecimal;

    if (source->token.kind != TOKEN_NAME)
        b1000_expected(source, "a name");
    struct b1000_token name = b1000_advance(source);
    struct mil_symbol *symbol = mil_symbol(mil, name.name);
    const char *text = name.name->text;

    if (symbol->kind == MIL_UNDEFINED && text[0] == 'H' &&
        words_number(text + 1, 16, B1000_WORD_MASK, &hexadecimal))
        return (uint32_t)hexadecimal;
    if (symbol->kind == MIL_UNDEFINED && mil->is_final)
        b1000_fail(source, &name, "%s is not defined", text);
    symbol->is_target = true;
    mil->mentions_symbol = true;
    return wants_length ? symbol->length : symbol->value;
}

static uint32_t sum(struct mil_assembler *mil);

/* primary: number | @hex@ | Hhex | "text" | name | LENGTH(name) | -primary | (sum) */
static uint32_t primary(struct mil_assembler *mil)
{
    struct b1000_source *source = &mil->source;
    struct b1000_token token = source->token;
    uint32_t value;

    b1000_nest(source);
    if (b1000_take(source, "-")) {
        value = -primary(mil);
    } else if (b1000_take(source, "(")) {
        value = sum(mil);
        b1000_expect(source, ")");
    } else if (b1000_take(source, "LENGTH")) {
        b1000_expect(source, "(");
        value = name_value(mil, true);
        b1000_expect(source, ")");
    } else if (token.kind == TOKEN_NAME) {
        value = name_value(mil, false);
    } else if (token.kind < TOKEN_NUMBER) {
        b1000_expected(source, "a value");
    } else if (token.kind != TOKEN_NUMBER && token.value > B1000_WORD_BITS) {
        b1000_fail(source, &token, "this literal does not fit in 24 bits");
    } else {
        value = token.kind == TOKEN_NUMBER ? token.value : b1000_get(token.bytes, 0, token.value);
        b1000_advance(source);
    }
    b1000_unnest(source);
    return value & B1000_WORD_MASK;
}

static uint32_t product(struct mil_assembler *mil)
{
    uint32_t value = primary(mil);

    for (;;) {
        struct b1000_token sign = mil->source.token;
        if (!b1000_take(&mil->source, "*") && !b1000_take(&mil->source, "/"))
            return value;
        uint32_t other = primary(mil);
        if (b1000_is(&sign, "*"))
            value = value * other & B1000_WORD_MASK;
        else if (other)
            value /= other;
        else if (mil->is_final)
            b1000_fail(&mil->source, &sign, "division by zero");
    }
}

static uint32_t sum(struct mil_assembler *mil)
{
    uint32_t value = product(mil);

    for (;;) {
        if (b1000_take(&mil->source, "+"))
            value += product(mil);
        else if (b1000_take(&mil->source, "-"))
            value -= product(mil);
        else
            return value & B1000_WORD_MASK;
    }
}

uint32_t mil_expression(struct mil_assembler *mil)
{
    mil->mentions_symbol = false;
    return sum(mil);
}

uint32_t mil_number(struct mil_assembler *mil, uint32_t least, uint32_t most)
{
    struct b1000_token start = mil->source.token;
    uint32_t value = mil_expression(mil);

    if (value >= least && value <= most)
        return value;
    if (mil->mentions_symbol && !mil->is_final)
        return least;
    b1000_fail(&mil->source, &start, "this must be from %u to %u", least, most);
}
