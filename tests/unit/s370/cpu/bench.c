/* The processor's bench. */
#include "tests/unit/s370/cpu/bench.h"

#include "tests/unit/s370/cpu/code_cache.h"

static uint64_t read_clock(void *context)
{
    return ((struct cpu_bench *)context)->now;
}

int cpu_bench_make(void **state)
{
    struct cpu_bench *bench = calloc(1, sizeof *bench);
    bench->storage.bytes = bench->bytes;
    bench->storage.size = sizeof bench->bytes;
    for (uint32_t old = S370_EXTERNAL_OLD_PSW; old <= S370_IO_OLD_PSW; old += 8)
        put64(bench->bytes + old + S370_NEW_PSW_DISTANCE, (uint64_t)(EC | WAIT) << 32 | old);
    s370_init(&bench->cpu, &bench->storage, NULL, (struct s370_clock){read_clock, bench});
    *state = bench;
    return 0;
}

int cpu_bench_make_translating(void **state)
{
    cpu_bench_make(state);
    struct s370_cpu *cpu = &((struct cpu_bench *)*state)->cpu;
    s370_attach_translator(cpu, host_map_code_cache(0));
    return 0;
}

int cpu_bench_free(void **state)
{
    host_release_code_cache(&((struct cpu_bench *)*state)->cpu);
    free(*state);
    return 0;
}

void cpu_bench_store(struct cpu_bench *bench, uint32_t address, const char *hex)
{
    uint32_t length = 0;
    for (; *hex; hex += *hex == ' ' ? 1 : 2) {
        if (*hex != ' ')
            bench->bytes[address + length++] = strtoul((char[]){hex[0], hex[1], 0}, NULL, 16);
    }
    s370_note_store(&bench->storage, address, length);
}

void cpu_bench_load(struct cpu_bench *bench, uint32_t mode, const char *hex)
{
    cpu_bench_store(bench, BENCH_PROGRAM, hex);
    s370_set_psw(&bench->cpu, (uint64_t)mode << 32 | BENCH_PROGRAM);
    s370_purge(&bench->cpu);
}

uint32_t cpu_bench_run(struct cpu_bench *bench)
{
    assert_int_equal(s370_run(&bench->cpu, 100), S370_DISABLED_WAIT);
    return bench->cpu.psw.address;
}

uint16_t cpu_bench_exception(struct cpu_bench *bench, uint32_t mode, const char *hex)
{
    cpu_bench_load(bench, EC | mode, hex);
    assert_int_equal(cpu_bench_run(bench), S370_PROGRAM_OLD_PSW);
    return get16(bench->bytes + S370_PROGRAM_CODE + 2);
}
