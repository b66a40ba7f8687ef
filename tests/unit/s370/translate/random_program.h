/* Random System/370 programs that get somewhere: they loop, call, fault, and store into their own
 * code, with operands that are mostly valid and often at the edge of what is. */
#pragma once

#include <stddef.h>

#include "emu/s370/cpu/cpu.h"

/* Logical addresses. The code and the data each lie across two pages. */
#define RANDOM_CODE 0x1F80
#define RANDOM_CODE_BYTES 0x180
#define RANDOM_DATA 0x4E00
#define RANDOM_DATA_BYTES 0x400 /* another such area follows the code */
#define RANDOM_SPACE 0x10000

/* Choices are taken from `bytes` while they last, and then from the seed. */
struct choices {
    const uint8_t *bytes;
    size_t left;
    uint64_t seed;
    const uint8_t *code; /* if there is any, it is laid over the start of each program */
    size_t code_size;
};

uint32_t choose_below(struct choices *choices, uint32_t limit);

void random_code(struct choices *choices, uint8_t code[RANDOM_CODE_BYTES]);
void random_data(struct choices *choices, uint8_t data[RANDOM_DATA_BYTES]);
void random_registers(struct choices *choices, struct s370_cpu *cpu);
