/* The dispatcher: it interprets cold code, has hot code recorded and translated, and enters what
 * has been translated. */
#include "emu/s370/translate/translator.h"

#include "emu/s370/translate/generator.h"

/* Under QEMU, translating an instruction costs as much as interpreting it many hundreds of times.
 */
#define USUAL_THRESHOLD 2000

/* A recording that the budget cut short would make a poor region. */
#define BUDGET_FOR_RECORDING 64

struct s370_translator {
    struct s370_translation_counts counts;
    bool has_threshold;
    bool is_running;     /* translated code is, or an exception has just left it */
    uint64_t entered_at; /* the count of instructions then */
    struct s370_gateways gateways;
    struct s370_region region; /* being recorded, or empty */
    struct s370_generator generator;
    struct s370_directory directory;
};

#define TABLE_BYTES ((sizeof(struct s370_translator) / X86_PAGE + 1) * X86_PAGE)
_Static_assert(TABLE_BYTES < S370_TRANSLATOR_BYTES / 3, "most of the memory is for code");

static bool try_to_translate(struct s370_translator *translator)
{
    struct s370_directory *directory = &translator->directory;
    if (!s370_directory_has_room(directory))
        return false;
    struct x86_code code = x86_cache_open(&directory->cache);
    s370_plan_region(&translator->region, directory);
    s370_claim_bytes(directory, &translator->region);
    translator->generator.code = &code;
    s370_generate_region(&translator->generator);
    translator->generator.code = NULL;
    if (code.overflowed)
        return false;
    x86_cache_keep(&directory->cache, &code);
    s370_list_region(directory, &translator->region);
    translator->counts.regions++;
    return true;
}

static void translate_recording(struct s370_translator *translator)
{
    if (!try_to_translate(translator)) {
        s370_empty_directory(&translator->directory);
        translator->counts.flushes++;
        try_to_translate(translator);
    }
    translator->region.count = 0;
}

static uint64_t instructions_begun(const struct s370_cpu *cpu)
{
    return cpu->instructions - cpu->budget;
}

static void note_return(struct s370_translator *translator, const struct s370_cpu *cpu)
{
    translator->counts.instructions += instructions_begun(cpu) - translator->entered_at;
    translator->is_running = false;
}

/* Says whether any instruction ran. */
static bool enter(struct s370_translator *translator, struct s370_cpu *cpu,
                  const struct s370_entry *entry)
{
    translator->is_running = true;
    translator->entered_at = instructions_begun(cpu);
    x86_cache_link(&translator->directory.cache, entry->key, entry->code);
    uint32_t broken = translator->gateways.enter(cpu, entry->code);
    if (broken)
        s370_unpin(&translator->directory, broken >> 4, broken & 15);
    note_return(translator, cpu);
    return instructions_begun(cpu) > translator->entered_at;
}

/* Says whether any instruction ran. */
static bool run_hot_code(struct s370_translator *translator, struct s370_cpu *cpu)
{
    struct s370_directory *directory = &translator->directory;
    s370_fetch_next(cpu);
    const struct s370_entry *entry = s370_find_entry(directory, cpu);
    if (!entry && directory->heat.threshold == 0) {
        s370_record_one_step(&translator->region, cpu);
        translate_recording(translator);
        s370_fetch_next(cpu);
        entry = s370_find_entry(directory, cpu);
    }
    if (entry)
        return enter(translator, cpu, entry);
    if (cpu->budget < BUDGET_FOR_RECORDING)
        return false;
    s370_record_region(&translator->region, directory, cpu);
    translate_recording(translator);
    return true;
}

static void run_translating(struct s370_cpu *cpu)
{
    struct s370_translator *translator = cpu->translator;
    struct s370_heat *heat = &translator->directory.heat;
    if (translator->is_running)
        note_return(translator, cpu);
    if (translator->region.count > 0) /* an exception ended the recording */
        translate_recording(translator);
    bool hot = is_hot(heat, cpu->psw.address);
    while (cpu->budget > 0 && !cpu->attention) {
        if (hot && run_hot_code(translator, cpu)) {
            hot = is_hot(heat, cpu->psw.address);
        } else {
            s370_interpret_while_cold(cpu, heat);
            hot = true;
        }
    }
}

void s370_attach_translator(struct s370_cpu *cpu, void *memory)
{
    struct s370_translator *translator = memory;
    if (!translator)
        return;
    struct s370_directory *directory = &translator->directory;
    s370_open_directory(directory, cpu);
    x86_cache_init(&directory->cache, (uint8_t *)memory + TABLE_BYTES,
                   S370_TRANSLATOR_BYTES - TABLE_BYTES);
    struct x86_code code = x86_cache_open(&directory->cache);
    s370_generate_gateways(&translator->gateways, &code, cpu);
    x86_cache_keep(&directory->cache, &code);

    translator->generator.gateways = &translator->gateways;
    translator->generator.directory = directory;
    translator->generator.region = &translator->region;
    cpu->translator = translator;
    cpu->run_translating = run_translating;
    if (!translator->has_threshold)
        s370_set_translation_threshold(memory, USUAL_THRESHOLD);
}

void s370_set_translation_threshold(void *memory, unsigned threshold)
{
    struct s370_translator *translator = memory;
    translator->has_threshold = true;
    translator->directory.heat.threshold =
        threshold < USUAL_THRESHOLD ? threshold : USUAL_THRESHOLD;
}

struct s370_translation_counts s370_translation_counts(const struct s370_cpu *cpu)
{
    if (!cpu->translator)
        return (struct s370_translation_counts){0};
    struct s370_translation_counts counts = cpu->translator->counts;
    counts.discards = cpu->translator->directory.discards;
    return counts;
}
