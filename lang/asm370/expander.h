/* Macros and conditional assembly. The expander keeps a frame for open code and one for each macro
 * being expanded, and takes statements from the innermost. */
#pragma once

#include "lang/asm370/assembly.h"

#define ASM370_BRANCHES_DEFAULT 4096 /* until an ACTR says otherwise */
#define ASM370_SUBSCRIPT_MAX 32767

struct buffer {
    size_t length;
    char text[ASM370_FIELD_MAX + 1];
};

enum variable_kind {
    VARIABLE_ARITHMETIC,
    VARIABLE_BOOLEAN,
    VARIABLE_CHARACTER,
    VARIABLE_PARAMETER, /* also a system variable symbol: characters that cannot be set */
};

struct element {
    int32_t number;
    struct slice text;
    char *room;
    size_t room_size;
};

struct variable {
    enum variable_kind kind;
    bool is_array;
    struct store *store;
    struct element *elements;
    size_t count, room; /* `count` is the highest subscript that has been set */
};

struct parameter {
    struct parameter *next;
    struct slice name;
    bool is_keyword;
    struct slice standard; /* a keyword's value when none is given */
};

struct macro {
    const char *name;
    struct slice label; /* the parameter in the name field */
    struct parameter *parameters;
    const struct source *body;
    struct table sequence_symbols;
    struct operation operation;
};

struct frame {
    const struct macro *macro; /* null for open code */
    const char *name;          /* for messages; the library's inner macros go by their caller's */
    const struct source *next;
    struct store store;
    struct table variables;
    struct slice *operands; /* &SYSLIST: the name field, and then the positional operands */
    size_t operand_count;   /* of the positional ones */
    int32_t branches_left;
};

struct expander {
    struct frame frames[ASM370_NESTING_MAX + 1];
    unsigned depth;
    struct table globals, system_variables, sequence_symbols;
    const struct source *unscanned; /* the open code that has not been searched for names */
    const struct source *origin;    /* the last statement of open code */
    struct statement unlisted;      /* stands for a macro's statement while it is worked on */
    unsigned calls;
};

static inline struct frame *frame_of(const struct assembly *assembly)
{
    return &assembly->expander->frames[assembly->expander->depth];
}

/* expander.c */
void asm370_open_expander(struct assembly *assembly, const struct source *first);

/* Gives the open code that has not been reached. Harmless if it is not open. */
const struct source *asm370_close_expander(struct assembly *assembly);

/* Takes one statement, and obeys it or gives it its place. */
void asm370_expand_next(struct assembly *assembly);

void asm370_branch(struct assembly *assembly, const char *at);
void asm370_leave_macro(struct assembly *assembly);

/* macros.c */
void asm370_define_macro(struct assembly *assembly, struct statement *statement);

/* The operation of a macro in a library, or null. */
const struct operation *asm370_library_macro(struct assembly *assembly, const char *name);

/* From a MACRO statement to its MEND, or null if it has none. */
const struct source *asm370_definition_end(const struct source *header);

/* variables.c */
struct reference {
    struct slice name;
    enum variable_kind kind;
    int32_t number;
    struct slice text;
    size_t count; /* the attribute N' */
};

void asm370_add_text(struct assembly *assembly, struct buffer *buffer, struct slice text);
void asm370_bind(struct assembly *assembly, struct table *table, struct slice name,
                 struct slice text);
struct variable *asm370_declare(struct assembly *assembly, struct slice name,
                                enum variable_kind kind, bool is_array, bool is_global);
struct variable *asm370_find_variable(struct assembly *assembly, struct slice name);
struct element *asm370_element_to_set(struct variable *variable, size_t subscript);

/* Takes &NAME, and any subscripts. */
struct slice asm370_take_variable_name(struct assembly *assembly, const char **at);
struct reference asm370_take_reference(struct assembly *assembly, const char **at);

/* Adds the characters of the variable symbol or double ampersand at the cursor. */
void asm370_substitute_one(struct assembly *assembly, const char **at, struct buffer *buffer);
void asm370_substitute(struct assembly *assembly, const char *field, struct buffer *buffer);

/* The element of a sublist, counted from 1; `count` is set to how many there are. */
struct slice asm370_sublist(struct assembly *assembly, struct slice list, size_t index,
                            size_t *count);

/* set_expression.c */
int32_t asm370_arithmetic_expression(struct assembly *assembly, const char **at);
int32_t asm370_logical_expression(struct assembly *assembly, const char **at);
void asm370_character_expression(struct assembly *assembly, const char **at, struct buffer *buffer);

/* conditional.c */
extern const struct named_operation asm370_conditional_operations[];
