#include "tests/unit/s370/translate/twins.h"

#include <stdio.h>

#include "emu/s370/cpu/disassemble.h"
#include "emu/s370/cpu/interruptions.h"
#include "emu/s370/cpu/psw.h"
#include "emu/s370/cpu/storage.h"
#include "tests/unit/s370/cpu/code_cache.h"

#define PAGES (RANDOM_SPACE / S370_KEY_BLOCK)
#define SEGMENT_TABLE RANDOM_SPACE /* where no translated address reaches */
#define PAGE_TABLE (SEGMENT_TABLE + 64)
#define STORAGE_BYTES (RANDOM_SPACE + S370_PAGE)
#define PAGE_INVALID 4

struct twin {
    struct s370_cpu cpu;
    struct s370_storage storage;
    uint8_t bytes[STORAGE_BYTES];
};

struct twins {
    struct twin each[2]; /* the second translates */
    struct choices *choices;
    uint64_t psw;
    uint8_t frames[PAGES];
};

static uint64_t stopped_clock(void *context)
{
    (void)context;
    return 0;
}

static void store_absolute(struct twins *twins, uint32_t absolute, const uint8_t *bytes,
                           uint32_t length)
{
    for (unsigned i = 0; i < 2; i++) {
        memcpy(twins->each[i].bytes + absolute, bytes, length);
        s370_note_store(&twins->each[i].storage, absolute, length);
    }
}

static void store_logical(struct twins *twins, uint32_t address, const uint8_t *bytes,
                          uint32_t length)
{
    for (uint32_t part; length > 0; address += part, bytes += part, length -= part) {
        part = within_block(address, length);
        uint32_t frame = twins->frames[address >> S370_KEY_SHIFT];
        store_absolute(twins, frame << S370_KEY_SHIFT | block_offset(address), bytes, part);
    }
}

static void load_data(struct twins *twins)
{
    uint8_t data[RANDOM_DATA_BYTES];
    random_data(twins->choices, data);
    store_logical(twins, RANDOM_DATA, data, sizeof data);
    store_logical(twins, RANDOM_CODE + RANDOM_CODE_BYTES, data, sizeof data);
}

static void load_code(struct twins *twins)
{
    uint8_t code[RANDOM_CODE_BYTES];
    size_t given = twins->choices->code_size;
    random_code(twins->choices, code);
    if (given > 0)
        memcpy(code, twins->choices->code, given < sizeof code ? given : sizeof code);
    store_logical(twins, RANDOM_CODE, code, sizeof code);
}

static void map_page(struct twins *twins, unsigned page, unsigned frame, bool valid)
{
    uint8_t entry[2];
    twins->frames[page] = frame;
    put16(entry, frame << 3 | (valid ? 0 : PAGE_INVALID));
    store_absolute(twins, PAGE_TABLE + 2 * page, entry, sizeof entry);
}

/* A program interruption or an SVC is passed over; any other ends in a wait. */
static void load_low_storage(struct twins *twins)
{
    enum {
        HANDLERS = 0x200
    };
    uint8_t low[HANDLERS + 8] = {0};
    for (uint32_t old = S370_EXTERNAL_OLD_PSW; old <= S370_IO_OLD_PSW; old += 8)
        put64(low + old + S370_NEW_PSW_DISTANCE, 0x000A000000000000ULL);
    put64(low + S370_SVC_OLD_PSW + S370_NEW_PSW_DISTANCE, 0x0008000000000000ULL | HANDLERS);
    put64(low + S370_PROGRAM_OLD_PSW + S370_NEW_PSW_DISTANCE, 0x0008000000000004ULL | HANDLERS);
    put32(low + HANDLERS, 0x82000000 | S370_SVC_OLD_PSW);
    put32(low + HANDLERS + 4, 0x82000000 | S370_PROGRAM_OLD_PSW);
    store_absolute(twins, 0, low, sizeof low);
}

static bool translates(const struct twins *twins)
{
    return twins->psw >> 56 & S370_MASK_TRANSLATION;
}

/* Moves a page that the program uses, perhaps onto another, or changes its key. */
static void disturb_a_page(struct twins *twins)
{
    static const uint32_t used[] = {RANDOM_CODE, RANDOM_CODE + RANDOM_CODE_BYTES, RANDOM_DATA,
                                    RANDOM_DATA + RANDOM_DATA_BYTES};
    static const uint8_t keys[] = {0x10, 0x10, 0x18, 0x10, 0x20, 0x28};
    struct choices *choices = twins->choices;
    unsigned page = used[choose_below(choices, 4)] >> S370_KEY_SHIFT;
    unsigned frame = twins->frames[page];
    if (translates(twins) && choose_below(choices, 2)) {
        uint8_t contents[S370_KEY_BLOCK];
        memcpy(contents, twins->each[0].bytes + frame * S370_KEY_BLOCK, sizeof contents);
        frame = 1 + choose_below(choices, PAGES - 1);
        map_page(twins, page, frame, choose_below(choices, 8) != 0);
        if (choose_below(choices, 4))
            store_absolute(twins, frame * S370_KEY_BLOCK, contents, sizeof contents);
    }
    uint8_t key = keys[choose_below(choices, sizeof keys)];
    for (unsigned i = 0; i < 2; i++) {
        twins->each[i].storage.keys[frame] = key;
        s370_purge(&twins->each[i].cpu);
    }
}

static void restart(struct twins *twins)
{
    struct s370_cpu *first = &twins->each[0].cpu, *second = &twins->each[1].cpu;
    uint64_t condition = choose_below(twins->choices, 4);
    load_data(twins);
    random_registers(twins->choices, first);
    memcpy(second->gr, first->gr, sizeof first->gr);
    memcpy(second->fpr, first->fpr, sizeof first->fpr);
    s370_set_psw(first, twins->psw | condition << 44);
    s370_set_psw(second, twins->psw | condition << 44);
}

static void power_on(struct twins *twins)
{
    struct choices *choices = twins->choices;
    uint8_t segments[64];
    for (unsigned i = 0; i < 2; i++) {
        struct twin *twin = &twins->each[i];
        twin->storage.bytes = twin->bytes;
        twin->storage.size = sizeof twin->bytes;
        memset(twin->storage.keys, 0x10, PAGES);
        s370_init(&twin->cpu, &twin->storage, NULL, (struct s370_clock){.now = stopped_clock});
        twin->cpu.cr[0] = S370_CR0_2K_PAGES;
        twin->cpu.cr[1] = SEGMENT_TABLE;
    }
    s370_attach_translator(&twins->each[1].cpu, host_map_code_cache(choose_below(choices, 6)));

    uint64_t mask = choose_below(choices, 2) ? 0 : choose_below(choices, 16);
    twins->psw = 0x0008000000000000ULL | mask << 40 | RANDOM_CODE;
    twins->psw |= (uint64_t)choose_below(choices, 2) * S370_MASK_TRANSLATION << 56;
    twins->psw |= (uint64_t)choose_below(choices, 2) << 52; /* the key */
    twins->psw |= (uint64_t)choose_below(choices, 2) << 48; /* the problem state */
    memset(segments, 1, sizeof segments);
    put32(segments, 0xF0000000 | PAGE_TABLE);
    store_absolute(twins, SEGMENT_TABLE, segments, sizeof segments);
    unsigned shuffle = translates(twins) ? 1 + 2 * choose_below(choices, 4) : 1;
    for (unsigned page = 0; page < PAGES; page++)
        map_page(twins, page, page * shuffle % PAGES, true);
    load_low_storage(twins);
    load_code(twins);
    restart(twins);
}

static void describe(const struct twin *twin, const struct twin *other)
{
    const struct s370_cpu *cpu = &twin->cpu;
    fprintf(stderr, "PSW %016llX after %llu:", (unsigned long long)s370_psw_bits(cpu),
            (unsigned long long)cpu->instructions);
    for (unsigned r = 0; r < 16; r++) {
        if (cpu->gr[r] != other->cpu.gr[r])
            fprintf(stderr, " R%u=%08X", r, cpu->gr[r]);
        if (r < 4 && cpu->fpr[r] != other->cpu.fpr[r])
            fprintf(stderr, " F%u=%016llX", 2 * r, (unsigned long long)cpu->fpr[r]);
    }
    for (uint32_t at = 0, shown = 0; at < STORAGE_BYTES && shown < 16; at++) {
        if (twin->bytes[at] != other->bytes[at] && ++shown)
            fprintf(stderr, " %X=%02X", at, twin->bytes[at]);
    }
    fputc('\n', stderr);
}

static void list_code(const struct twins *twins)
{
    for (uint32_t at = RANDOM_CODE; at < RANDOM_CODE + RANDOM_CODE_BYTES;) {
        char line[S370_DISASSEMBLY_SIZE];
        uint32_t absolute =
            twins->frames[at >> S370_KEY_SHIFT] << S370_KEY_SHIFT | block_offset(at);
        size_t length = s370_disassemble(twins->each[0].bytes + absolute, 6, line);
        if (strcmp(line, "BR    12") != 0)
            fprintf(stderr, "%X %s\n", at, line);
        at += length;
    }
}

static void compare(const struct twins *twins, bool stopped_alike)
{
    const struct twin *a = &twins->each[0], *b = &twins->each[1];
    if (stopped_alike && a->cpu.instructions == b->cpu.instructions &&
        s370_psw_bits(&a->cpu) == s370_psw_bits(&b->cpu) &&
        memcmp(a->cpu.gr, b->cpu.gr, sizeof a->cpu.gr) == 0 &&
        memcmp(a->cpu.fpr, b->cpu.fpr, sizeof a->cpu.fpr) == 0 &&
        memcmp(a->storage.keys, b->storage.keys, STORAGE_BYTES >> S370_KEY_SHIFT) == 0 &&
        memcmp(a->bytes, b->bytes, sizeof a->bytes) == 0)
        return;
    list_code(twins);
    describe(a, b);
    describe(b, a);
    abort();
}

/* With tables of its own, a program might alter one and not purge, which has no defined result. */
static bool has_left_the_tables(const struct s370_cpu *cpu)
{
    return cpu->cr[0] != S370_CR0_2K_PAGES || cpu->cr[1] != SEGMENT_TABLE || cpu->prefix != 0;
}

static void play_host(struct twins *twins, enum s370_stop stop)
{
    unsigned action = choose_below(twins->choices, 32);
    bool lost = twins->each[0].cpu.psw.address - RANDOM_CODE >= RANDOM_CODE_BYTES;
    if (action == 0)
        load_code(twins);
    if (action == 1 || action == 2)
        disturb_a_page(twins);
    if (stop != S370_BUDGET_SPENT || lost)
        load_low_storage(twins);
    if (stop != S370_BUDGET_SPENT || lost || action >= 12)
        restart(twins);
}

void run_twins(struct choices *choices, unsigned turns, struct s370_translation_counts *total)
{
    struct twins *twins = calloc(1, sizeof *twins);
    struct s370_cpu *first = &twins->each[0].cpu, *second = &twins->each[1].cpu;
    twins->choices = choices;
    power_on(twins);
    for (unsigned turn = 0; turn < turns; turn++) {
        uint32_t budget = 1 + choose_below(choices, 250);
        enum s370_stop stop = s370_run(first, budget);
        bool stopped_alike = s370_run(second, budget) == stop;
        if (has_left_the_tables(first))
            break;
        compare(twins, stopped_alike);
        play_host(twins, stop);
    }
    struct s370_translation_counts counts = s370_translation_counts(second);
    total->instructions += counts.instructions;
    total->regions += counts.regions;
    total->discards += counts.discards;
    host_release_code_cache(second);
    free(twins);
}
