/* Macro definitions, and the binding of a call's operands to their parameters. */
#include "lang/asm370/expander.h"

#include "lang/asm370/library.h"

const struct source *asm370_definition_end(const struct source *header)
{
    const struct source *source = header->next;

    for (unsigned depth = 1; source; source = source->next) {
        depth += !strcmp(source->operation, "MACRO");
        depth -= !strcmp(source->operation, "MEND");
        if (!depth)
            break;
    }
    return source;
}

/* Open code is listed, though it is not assembled, while a definition is read. */
static struct statement *pass_over(struct assembly *assembly, const struct source *source,
                                   bool is_listed)
{
    struct statement statement = {.source = source,
                                  .origin = source,
                                  .name = source->name,
                                  .operation = source->operation,
                                  .operands = source->operands};

    asm370_charge(assembly, 1);
    return is_listed ? asm370_append(assembly, &statement) : assembly->statement;
}

static void read_prototype(struct assembly *assembly, struct macro *macro,
                           const struct source *prototype)
{
    struct parameter **link = &macro->parameters;
    const char *at = prototype->name;

    asm370_check_source(assembly, prototype);
    if (*at) {
        macro->label = asm370_take_variable_name(assembly, &at);
        asm370_expect(assembly, &at, '\0');
    }
    at = prototype->operands;
    if (!*at || !strcmp(at, ","))
        return;
    do {
        struct parameter *parameter = asm370_allocate(&assembly->store, sizeof *parameter);
        parameter->name = asm370_take_variable_name(assembly, &at);
        parameter->is_keyword = take(&at, '=');
        parameter->standard = between(at, parameter->is_keyword ? asm370_operand_end(at) : at);
        at += parameter->standard.length;
        *link = parameter;
        link = &parameter->next;
    } while (take(&at, ','));
    asm370_expect(assembly, &at, '\0');
}

static void note_sequence_symbols(struct assembly *assembly, struct macro *macro,
                                  const struct source *end)
{
    for (const struct source *source = macro->body; source != end->next; source = source->next) {
        asm370_charge(assembly, 1);
        if (source->name[0] == '.') {
            struct table_entry *entry =
                asm370_enter(&macro->sequence_symbols, whole(source->name + 1));
            if (entry->value)
                asm370_report(assembly, false, NULL, "%s is defined twice in the macro %s",
                              source->name, macro->name);
            entry->value = (void *)source;
        }
        if (!strcmp(source->operation, "MACRO"))
            source = asm370_definition_end(source);
    }
}

static void call(struct assembly *assembly, struct statement *statement);

static struct macro *define(struct assembly *assembly, const struct source *header,
                            const struct source *end, bool is_listed)
{
    struct macro *macro = asm370_allocate(&assembly->store, sizeof *macro);
    const struct source *prototype = header->next;

    for (; prototype->is_comment; prototype = prototype->next)
        pass_over(assembly, prototype, is_listed);
    struct statement *heading = pass_over(assembly, prototype, is_listed);
    for (const struct source *source = prototype->next; source != end->next; source = source->next)
        pass_over(assembly, source, is_listed);
    assembly->statement = heading;

    const char *name_end = prototype->operation;
    if (prototype == end || !take_symbol(&name_end).length || *name_end ||
        !strcmp(prototype->operation, "MACRO"))
        asm370_fail(assembly, prototype->operation,
                    "a prototype, with the macro's name, must "
                    "follow MACRO");
    *macro = (struct macro){
        .name = prototype->operation,
        .body = prototype->next,
        .sequence_symbols = {.store = &assembly->store},
        .operation = {call, OPERATION_MACRO, .macro = macro},
    };
    note_sequence_symbols(assembly, macro, end);
    read_prototype(assembly, macro, prototype);
    return macro;
}

static void enter(struct assembly *assembly, const char *name, struct macro *macro)
{
    struct table_entry *entry = asm370_enter(&assembly->module.operations, whole(name));
    const struct operation *old = entry->value;

    if (old && old->kind == OPERATION_CONDITIONAL)
        asm370_fail(assembly, NULL, "%s cannot be the name of a macro", name);
    entry->value = &macro->operation;
}

void asm370_define_macro(struct assembly *assembly, struct statement *statement)
{
    struct frame *frame = frame_of(assembly);
    const struct source *end = asm370_definition_end(statement->source);

    frame->next = end ? end->next : NULL;
    if (!end)
        asm370_fail(assembly, statement->operation, "this MACRO has no MEND");
    struct macro *macro = define(assembly, statement->source, end, !frame->macro);
    enter(assembly, macro->name, macro);
}

const struct operation *asm370_library_macro(struct assembly *assembly, const char *name)
{
    const struct source *header =
        asm370_read_member(assembly, name, assembly->statement->origin->line);

    while (header && header->is_comment)
        header = header->next;
    if (!header)
        return NULL;
    const struct source *end = asm370_definition_end(header);
    if (strcmp(header->operation, "MACRO") != 0 || !end)
        asm370_fail(assembly, assembly->statement->operation,
                    "the member %s is not a macro definition, from MACRO to MEND", name);
    struct macro *macro = define(assembly, header, end, false);
    enter(assembly, name, macro);
    return &macro->operation;
}

static const struct parameter *keyword_of(struct assembly *assembly, const struct macro *macro,
                                          struct slice operand)
{
    const char *at = operand.text;
    struct slice name = take_symbol(&at);

    if (!name.length || *at != '=')
        return NULL;
    for (const struct parameter *each = macro->parameters; each; each = each->next) {
        asm370_charge(assembly, 1);
        if (each->is_keyword && each->name.length == name.length &&
            !memcmp(each->name.text, name.text, name.length))
            return each;
    }
    asm370_report(assembly, true, operand.text, "%s has no keyword %.*s, so this is positional",
                  macro->name, (int)name.length, name.text);
    return NULL;
}

/* Keyword operands are bound as they are met, and positional ones go on the frame's list. */
static void take_operands(struct assembly *assembly, struct frame *frame,
                          const struct statement *statement)
{
    const char *at = strcmp(statement->operands, ",") != 0 ? statement->operands : "";
    size_t most = 2;

    for (const char *comma = at; (comma = strchr(comma, ',')); comma++)
        most++;
    frame->operands = asm370_allocate(&frame->store, most * sizeof *frame->operands);
    frame->operands[0] = whole(statement->name);
    if (!*at)
        return;
    do {
        struct slice operand = between(at, asm370_operand_end(at));
        const struct parameter *keyword = keyword_of(assembly, frame->macro, operand);
        at += operand.length;
        if (!keyword)
            frame->operands[++frame->operand_count] = operand;
        else if (asm370_find(&frame->variables, keyword->name))
            asm370_fail(assembly, operand.text, "the keyword is given twice");
        else
            asm370_bind(assembly, &frame->variables, keyword->name,
                        between(operand.text + keyword->name.length + 1, at));
    } while (take(&at, ','));
    asm370_expect(assembly, &at, '\0');
}

static void bind_parameters(struct assembly *assembly, struct frame *frame)
{
    const struct section *section = assembly->module.section;
    struct table *variables = &frame->variables;
    char *index = asm370_allocate(&frame->store, 12);
    size_t position = 0;

    sprintf(index, "%04u", ++assembly->expander->calls);
    asm370_bind(assembly, variables, whole("SYSNDX"), whole(index));
    asm370_bind(assembly, variables, whole("SYSECT"), whole(section ? section->name : ""));
    asm370_bind(assembly, variables, frame->macro->label, frame->operands[0]);
    for (const struct parameter *each = frame->macro->parameters; each; each = each->next) {
        position += !each->is_keyword;
        if (!asm370_find(variables, each->name))
            asm370_bind(assembly, variables, each->name,
                        each->is_keyword || position > frame->operand_count
                            ? each->standard
                            : frame->operands[position]);
    }
}

/* The frame has no statements until its operands have proved good. */
static void call(struct assembly *assembly, struct statement *statement)
{
    struct expander *expander = assembly->expander;
    const struct operation *operation =
        asm370_find(&assembly->module.operations, whole(statement->operation));

    if (expander->depth == ASM370_NESTING_MAX) {
        while (expander->depth)
            asm370_leave_macro(assembly);
        asm370_fail(assembly, statement->operation, "macro calls are nested more than %d deep",
                    ASM370_NESTING_MAX);
    }
    struct frame *frame = &expander->frames[++expander->depth];
    *frame = (struct frame){.macro = operation->macro,
                            .store = {.assembly = assembly},
                            .variables = {.store = &frame->store},
                            .branches_left = ASM370_BRANCHES_DEFAULT};
    bool is_inner = statement->macro && asm370_is_inner_macro(frame->macro->name);
    frame->name = is_inner ? statement->macro : frame->macro->name;
    take_operands(assembly, frame, statement);
    bind_parameters(assembly, frame);
    frame->next = frame->macro->body;
}
