/* The state of an assembly, and what its parts ask of one another.
 *
 * There are two passes over the statements. The first takes them from the macro expander, one at a
 * time, and gives each its place; so conditional assembly can ask about symbols already defined.
 * The second makes the text. One function serves an operation in both, told apart by `generating`.
 * An error ends the work on its statement at once, by asm370_fail. */
#pragma once

#include <setjmp.h>

#include "lang/asm370/assembler.h"
#include "lang/asm370/reader.h"
#include "lang/asm370/scan.h"

#define ASM370_STORAGE_MAX (192 << 20)
#define ASM370_STATEMENTS_MAX 400000
#define ASM370_WORK_LEAST 20000000 /* a unit of work is about one character handled */
#define ASM370_WORK_A_LINE 10000   /* allowed beyond that, for each line of the source */
#define ASM370_NESTING_MAX 100     /* of parentheses, and of macro calls */
#define ASM370_SYMBOL_MAX 63
#define ASM370_ADDRESS_LIMIT (1 << 24)
#define ASM370_TERMS_MAX 4
#define ASM370_REGISTERS 16
#define ASM370_PUSHES_MAX 16
#define ASM370_LISTED_BYTES 256

enum section_kind {
    SECTION_CONTROL,
    SECTION_COMMON,
    SECTION_DUMMY,
    SECTION_EXTERNAL,
    SECTION_WEAK,
};

/* Anything that an address can be relative to. */
struct section {
    struct section *next;
    const char *name;
    enum section_kind kind;
    unsigned id;     /* in the external symbol dictionary; a dummy section has none */
    uint32_t origin; /* known after the first pass */
    uint32_t location, length;
};

/* `number`, plus the origin of each section as many times as its count says. */
struct value {
    int32_t number;
    uint32_t length; /* the length attribute */
    unsigned term_count;
    struct term {
        struct section *section;
        int count;
    } terms[ASM370_TERMS_MAX];
};

struct attributes {
    char type;
    uint32_t length;
    int32_t scale, integer;
};

struct statement_list {
    struct statement_list *next;
    struct statement *statement;
};

struct symbol {
    const char *name;
    struct value value;
    struct attributes attributes;
    const struct statement *definition; /* null until it has a value */
    const struct source *ahead;         /* a statement of open code that bears the name */
    struct statement_list *waiting;     /* EQU statements that need its value */
    struct statement_list *references;  /* the last first */
    struct symbol *next_entry;
    bool is_entry;
};

struct message {
    struct message *next;
    const char *text;
};

/* A statement as it is assembled, with its variable symbols replaced. */
struct statement {
    struct statement *next;
    const struct source *source; /* as written, or its model */
    const struct source *origin; /* the statement of open code that led to it */
    const char *macro;           /* that generated it, or null */
    const char *name, *operation, *operands;
    const struct operation *does; /* null if it is only listed */
    struct literal *literals;
    struct message *messages;
    struct section *section;
    uint32_t start, location, end; /* the counter before it, after alignment, and after it */
    unsigned number;               /* in the listing; 0 if it is not kept */
    bool is_generated, is_placed;
    bool has_failed; /* in the first pass, so the second leaves it alone */
};

struct operation {
    void (*obey)(struct assembly *assembly, struct statement *statement);
    enum {
        OPERATION_ORDINARY,
        OPERATION_UNNAMED,     /* takes no name */
        OPERATION_CONDITIONAL, /* obeyed by the expander, with its fields as written */
        OPERATION_MACRO,
    } kind;
    const struct s370_opcode *opcode;
    int mask; /* of an extended branch, or -1 */
    const struct macro *macro;
};

struct named_operation {
    const char *name;
    struct operation operation;
};

struct usings {
    struct base {
        bool is_active;
        const struct section *section; /* null for an absolute address */
        int64_t offset;
    } bases[ASM370_REGISTERS];
};

struct print_options {
    bool is_off, hides_generated, shows_data;
};

struct listing {
    struct print_options options, pushed[ASM370_PUSHES_MAX];
    unsigned push_count;
    unsigned page, lines_left;
    const char *title, *heading;

    /* Of the statement in hand. */
    uint8_t bytes[ASM370_LISTED_BYTES];
    size_t byte_count;
    bool has_address[2];
    uint32_t addresses[2];
};

/* What lasts from one END to the next. */
struct module {
    struct table operations, symbols, externals, literals;
    struct statement *first, *last;
    unsigned statement_count;
    struct section *sections, *last_section, *first_control, *unnamed[SECTION_EXTERNAL];
    unsigned id_count;
    struct symbol *entries, *last_entry;
    struct literal *pool, *last_literal;
    struct statement_list *ready; /* EQU statements to try again */
    struct relocation *relocations;
    size_t relocation_count;
    struct value entry;
    struct usings usings, pushed_usings[ASM370_PUSHES_MAX];
    unsigned using_push_count;
    bool has_ended, generating;

    struct section *section;
    struct section *star_section; /* what an asterisk stands for; null for the statement's place */
    uint32_t star;
};

struct assembly {
    const struct asm370_options *options;
    struct diagnostics *diagnostics;
    struct store store;
    size_t storage, work_left;
    unsigned errors_met; /* with repeats, which the diagnostics do not count */
    struct member *members;
    unsigned member_count, copy_depth;
    struct expander *expander;
    struct punch *punch;
    struct listing listing;
    struct module module;

    struct statement *statement; /* in hand */
    unsigned nesting;
    bool may_wait; /* an undefined symbol puts the statement off, and is no error */
    jmp_buf failure, abandonment;
};

/* assembler.c. `at` points into the statement's operands or operation; null means its name. */
#define ASM370_FORMAT(position) __attribute__((format(printf, position, (position) + 1)))
_Noreturn void asm370_fail(struct assembly *assembly, const char *at, const char *format, ...)
    ASM370_FORMAT(3);
void asm370_report(struct assembly *assembly, bool warning, const char *at, const char *format, ...)
    ASM370_FORMAT(4);
_Noreturn void asm370_abandon(struct assembly *assembly, const char *format, ...) ASM370_FORMAT(2);
void asm370_check_source(struct assembly *assembly, const struct source *source);
void asm370_charge(struct assembly *assembly, size_t work);
void asm370_nest(struct assembly *assembly, const char *at);
void asm370_expect(struct assembly *assembly, const char **at, char character);

/* passes.c */
struct statement *asm370_append(struct assembly *assembly, const struct statement *model);
void asm370_place(struct assembly *assembly, struct statement *statement);
void asm370_assemble_module(struct assembly *assembly);

/* sections.c. In the first pass, text only moves the location counter. */
struct section *asm370_add_section(struct assembly *assembly, const char *name,
                                   enum section_kind kind);
struct section *asm370_external(struct assembly *assembly, struct slice name,
                                enum section_kind kind);
struct section *asm370_section(struct assembly *assembly);
void asm370_move_to(struct assembly *assembly, int64_t location);
void asm370_emit(struct assembly *assembly, const uint8_t *bytes, size_t length);
void asm370_align(struct assembly *assembly, unsigned boundary, bool with_zeros);
void asm370_assign_origins(struct assembly *assembly);

/* symbols.c */
struct symbol *asm370_symbol(struct assembly *assembly, struct slice name);
struct symbol *asm370_define(struct assembly *assembly, struct slice name, struct value value,
                             struct attributes attributes);
void asm370_label(struct assembly *assembly, struct attributes attributes);
const struct symbol *asm370_refer(struct assembly *assembly, struct slice name);
char asm370_type_of(struct assembly *assembly, struct slice name);
struct attributes asm370_attributes_of(struct assembly *assembly, struct slice name);

/* expression.c */
struct value asm370_expression(struct assembly *assembly, const char **at);
int32_t asm370_absolute(struct assembly *assembly, const char **at, const char *what, int32_t least,
                        int32_t most);
int32_t asm370_in_range(struct assembly *assembly, const char *at, struct value value,
                        const char *what, int32_t least, int32_t most);
int32_t asm370_arithmetic(struct assembly *assembly, const char *at, int32_t left, int32_t right);
uint32_t asm370_address_of(struct value value);

static inline struct value address_in(struct section *section, uint32_t offset, uint32_t length)
{
    return (struct value){(int32_t)offset, length, 1, {{section, 1}}};
}

/* Null unless the value is simply relocatable. */
static inline struct section *section_of(struct value value)
{
    return value.term_count == 1 && value.terms[0].count == 1 ? value.terms[0].section : NULL;
}

/* instructions.c */
void asm370_add_instructions(struct assembly *assembly);
uint32_t asm370_instruction_length(const struct s370_opcode *opcode);
uint16_t asm370_base_and_displacement(struct assembly *assembly, const char **at);

/* directives.c */
void asm370_add_operations(struct assembly *assembly, const struct named_operation *operations);
void asm370_add_directives(struct assembly *assembly);

/* literals.c */
void asm370_collect_literals(struct assembly *assembly, struct statement *statement);
struct value asm370_literal(struct assembly *assembly, const char **at);
void asm370_place_pool(struct assembly *assembly);
