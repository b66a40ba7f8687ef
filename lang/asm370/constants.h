/* The operands of DC and DS, and literals:  [duplication] type [modifiers] [values] */
#pragma once

#include "lang/asm370/assembly.h"

#define ASM370_CONSTANT_BYTES_MAX 65535

struct constant_type {
    char letter;
    char measured_letter; /* its type attribute when a length is given */
    uint8_t length;       /* 0 if the value decides */
    uint8_t alignment;
    uint16_t shortest, longest;
};

struct constant {
    const struct constant_type *type;
    const char *start;
    const char *values; /* just inside the apostrophe or parenthesis; null if there are none */
    uint32_t duplication;
    uint32_t bits; /* of each value, if a length is given */
    bool is_bit_length;
    int32_t scale, exponent;
    uint64_t total_bits; /* of all the values, once */
    struct attributes attributes;
};

struct constant asm370_parse_constant(struct assembly *assembly, const char **at);

/* The type attribute of an operand, found without evaluating anything. */
char asm370_constant_type(const char *operand);

/* Moves on to the next value of a constant, starting from `{0}`. False after the last. */
bool asm370_next_value(struct assembly *assembly, const struct constant *constant,
                       struct slice *value);
uint32_t asm370_value_bits(const struct constant *constant, struct slice value);

/* values.c: fills the value's bytes. */
void asm370_encode_value(struct assembly *assembly, const struct constant *constant,
                         struct slice value, uint8_t *bytes);

/* Fills an address of `length` bytes, `offset` past the location counter, with its relocation. */
void asm370_encode_address(struct assembly *assembly, const char **at, unsigned offset,
                           unsigned length, uint8_t *bytes);

void asm370_define_constants(struct assembly *assembly, struct statement *statement);
void asm370_define_storage(struct assembly *assembly, struct statement *statement);

/* Text for one operand, at the location counter. */
void asm370_emit_constant(struct assembly *assembly, const struct constant *constant);

static inline bool is_address_constant(const struct constant *constant)
{
    return is_among(constant->type->letter, "AVYS");
}
