/* Variable symbols: SET symbols, parameters and the system's own, and their substitution. */
#include "lang/asm370/expander.h"

#define BINDING_WORK 20

void asm370_add_text(struct assembly *assembly, struct buffer *buffer, struct slice text)
{
    if (buffer->length + text.length > ASM370_FIELD_MAX)
        asm370_fail(assembly, assembly->statement->operands,
                    "the generated text is longer than %d characters", ASM370_FIELD_MAX);
    asm370_charge(assembly, text.length);
    if (text.length)
        memcpy(buffer->text + buffer->length, text.text, text.length);
    buffer->length += text.length;
    buffer->text[buffer->length] = '\0';
}

struct element *asm370_element_to_set(struct variable *variable, size_t subscript)
{
    if (subscript > variable->room) {
        size_t room = 2 * subscript - 1;
        struct element *elements = asm370_allocate(variable->store, room * sizeof *elements);
        asm370_charge(variable->store->assembly, room);
        if (variable->count)
            memcpy(elements, variable->elements, variable->count * sizeof *elements);
        variable->elements = elements;
        variable->room = room;
    }
    if (subscript > variable->count)
        variable->count = subscript;
    return &variable->elements[subscript - 1];
}

static struct variable *add_variable(struct assembly *assembly, struct table *table,
                                     struct slice name, enum variable_kind kind, bool is_array)
{
    struct variable *variable = asm370_allocate(table->store, sizeof *variable);

    asm370_charge(assembly, BINDING_WORK);
    *variable = (struct variable){kind, is_array, .store = table->store};
    return asm370_enter(table, name)->value = variable;
}

void asm370_bind(struct assembly *assembly, struct table *table, struct slice name,
                 struct slice text)
{
    if (name.length)
        asm370_element_to_set(add_variable(assembly, table, name, VARIABLE_PARAMETER, false), 1)
            ->text = text;
}

struct variable *asm370_find_variable(struct assembly *assembly, struct slice name)
{
    struct variable *variable = asm370_find(&frame_of(assembly)->variables, name);

    return variable ? variable : asm370_find(&assembly->expander->system_variables, name);
}

struct variable *asm370_declare(struct assembly *assembly, struct slice name,
                                enum variable_kind kind, bool is_array, bool is_global)
{
    struct table *locals = &frame_of(assembly)->variables, *globals = &assembly->expander->globals;
    struct variable *known = asm370_find_variable(assembly, name);
    struct variable *variable = is_global ? asm370_find(globals, name) : known;

    if (!variable && !known)
        variable = add_variable(assembly, is_global ? globals : locals, name, kind, is_array);
    if (!variable || (known && known != variable) || variable->kind != kind ||
        variable->is_array != is_array)
        asm370_fail(assembly, name.text, "&%.*s has already been declared otherwise",
                    (int)name.length, name.text);
    return asm370_enter(locals, name)->value = variable;
}

struct slice asm370_take_variable_name(struct assembly *assembly, const char **at)
{
    if (**at != '&' || !is_letter((*at)[1]))
        asm370_fail(assembly, *at, "expected a variable symbol, such as &NAME");
    ++*at;
    return take_symbol(at);
}

struct slice asm370_sublist(struct assembly *assembly, struct slice list, size_t index,
                            size_t *count)
{
    struct slice element = whole("");

    asm370_charge(assembly, list.length);
    if (list.length && *list.text == '(') {
        const char *at = list.text;
        *count = 0;
        do {
            const char *start = at + 1;
            at = asm370_operand_end(start);
            if (++*count == index)
                element = between(start, at);
        } while (*at == ',');
        if (*at == ')' && at + 1 == list.text + list.length)
            return element;
    }
    *count = list.length != 0;
    return index == 1 ? list : whole("");
}

static size_t take_subscript(struct assembly *assembly, const char **at, int32_t least)
{
    const char *start = *at;
    struct value value = {.number = asm370_arithmetic_expression(assembly, at)};

    return asm370_in_range(assembly, start, value, "a subscript", least, ASM370_SUBSCRIPT_MAX);
}

/* Each further subscript chooses from a sublist. The cursor is at "(", "," or ")". */
static void take_sublists(struct assembly *assembly, const char **at, struct reference *reference)
{
    while (take(at, '(') || take(at, ',')) {
        size_t index = take_subscript(assembly, at, 1);
        reference->text = asm370_sublist(assembly, reference->text, index, &reference->count);
    }
    asm370_expect(assembly, at, ')');
}

static void take_syslist(struct assembly *assembly, const char **at, struct reference *reference)
{
    const struct frame *frame = frame_of(assembly);

    reference->count = frame->operand_count;
    if (!take(at, '('))
        return;
    size_t index = take_subscript(assembly, at, 0);
    if (index <= frame->operand_count)
        reference->text = frame->operands[index];
    take_sublists(assembly, at, reference);
    asm370_sublist(assembly, reference->text, 0, &reference->count);
}

struct reference asm370_take_reference(struct assembly *assembly, const char **at)
{
    const char *start = *at;
    struct slice name = asm370_take_variable_name(assembly, at);
    struct reference reference = {name, VARIABLE_PARAMETER, .text = whole("")};
    const struct variable *variable = asm370_find_variable(assembly, name);
    size_t subscript = 1;

    if (!variable && frame_of(assembly)->macro && slice_is(name, "SYSLIST")) {
        take_syslist(assembly, at, &reference);
        return reference;
    }
    if (!variable)
        asm370_fail(assembly, start, "&%.*s is not a variable symbol here; && is one ampersand",
                    (int)name.length, name.text);
    reference.kind = variable->kind;
    if (variable->is_array && take(at, '(')) {
        subscript = take_subscript(assembly, at, 1);
        asm370_expect(assembly, at, ')');
    } else if (variable->is_array) {
        reference.count = variable->count;
    }
    if (subscript <= variable->count) {
        reference.number = variable->elements[subscript - 1].number;
        if (variable->elements[subscript - 1].text.length)
            reference.text = variable->elements[subscript - 1].text;
    }
    if (variable->kind == VARIABLE_PARAMETER) {
        if (**at == '(')
            take_sublists(assembly, at, &reference);
        asm370_sublist(assembly, reference.text, 0, &reference.count);
    }
    return reference;
}

/* A number is substituted without its sign, and a period that ends a variable symbol is dropped. */
void asm370_substitute_one(struct assembly *assembly, const char **at, struct buffer *buffer)
{
    const char *start = *at;
    char digits[24];

    if (!is_letter(start[1])) {
        *at += start[1] == '&' ? 2 : 1;
        asm370_add_text(assembly, buffer, between(start, *at));
        return;
    }
    struct reference reference = asm370_take_reference(assembly, at);
    if (reference.kind < VARIABLE_CHARACTER) {
        sprintf(
            digits, "%lu",
            (unsigned long)(reference.number < 0 ? -(int64_t)reference.number : reference.number));
        reference.text = whole(digits);
    }
    asm370_add_text(assembly, buffer, reference.text);
    take(at, '.');
}

void asm370_substitute(struct assembly *assembly, const char *field, struct buffer *buffer)
{
    buffer->length = 0;
    for (;;) {
        struct slice plain = {field, strcspn(field, "&")};
        asm370_add_text(assembly, buffer, plain);
        field += plain.length;
        if (!*field)
            return;
        asm370_substitute_one(assembly, &field, buffer);
    }
}
