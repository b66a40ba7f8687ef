/* A processor on the bench: 256 KB of storage, a clock that moves only when told, and a new PSW for
 * each class that is a disabled wait whose address is that of the old PSW. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "emu/s370/cpu/bytes.h"
#include "emu/s370/cpu/cpu.h"
#include "emu/s370/cpu/interruptions.h"
#include "emu/s370/cpu/layout.h"

#define BENCH_PROGRAM 0x1000

/* Left halves of PSWs. */
enum bench_mode {
    BC = 0,
    EC = 0x00080000,
    PROBLEM = 0x00010000,
    WAIT = 0x00020000,
    MACHINE_CHECKS = 0x00040000,
    EXTERNAL = 0x01000000,
    IO = 0x02000000,
    DAT = 0x04000000,
    PER = 0x40000000,
};

struct cpu_bench {
    struct s370_cpu cpu;
    struct s370_storage storage;
    uint8_t bytes[256 << 10];
    uint64_t now;
};

#define BENCH_TEST(name) cmocka_unit_test_setup_teardown(name, cpu_bench_make, cpu_bench_free)
int cpu_bench_make(void **state);

/* Interpreted, and then with each instruction translated before it runs. */
#define BOTH_WAYS(name)                                                                            \
    BENCH_TEST(name),                                                                              \
    {                                                                                              \
#name ", translated", name, cpu_bench_make_translating, cpu_bench_free, NULL               \
    }
int cpu_bench_make_translating(void **state);
int cpu_bench_free(void **state);

/* Blanks in `hex` are passed over. */
void cpu_bench_store(struct cpu_bench *bench, uint32_t address, const char *hex);

/* Puts a program at BENCH_PROGRAM, with a PSW that points to it. */
void cpu_bench_load(struct cpu_bench *bench, uint32_t mode, const char *hex);

/* Runs to an interruption, and returns the address of its old PSW. */
uint32_t cpu_bench_run(struct cpu_bench *bench);

/* Loads and runs a program in EC mode, and returns the code of the program interruption. */
uint16_t cpu_bench_exception(struct cpu_bench *bench, uint32_t mode, const char *hex);
