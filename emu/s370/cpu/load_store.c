/* Loading and storing the general registers. */
#include "emu/s370/cpu/instruction.h"

void s370_with_uncached_operand(struct s370_cpu *cpu, uint64_t text, uint32_t size,
                                s370_register_work *work)
{
    uint32_t operand = s370_fetch_uncached(cpu, indexed_address(cpu, text), size);
    work(cpu, field_r1(text), size == 2 ? (uint32_t)(int16_t)operand : operand);
}

static inline void load(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    cpu->gr[r1] = operand;
}

void s370_load_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, load);
}

void s370_load(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, load);
}

void s370_load_halfword(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 2, load);
}

void s370_load_address(struct s370_cpu *cpu, uint64_t text)
{
    cpu->gr[field_r1(text)] = indexed_address(cpu, text);
}

static inline void insert_character(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    insert_byte(cpu, r1, operand);
}

void s370_insert_character(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 1, insert_character);
}

void s370_store(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, indexed_address(cpu, text), 4, cpu->gr[field_r1(text)]);
}

void s370_store_halfword(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, indexed_address(cpu, text), 2, cpu->gr[field_r1(text)]);
}

void s370_store_character(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, indexed_address(cpu, text), 1, cpu->gr[field_r1(text)]);
}

void s370_load_registers(struct s370_cpu *cpu, uint64_t text, uint32_t address, uint32_t *registers)
{
    unsigned count = register_count(text);
    struct s370_span span = locate(cpu, address, 4 * count, S370_FETCH);
    for (unsigned i = 0; i < count; i++) {
        registers[(field_r1(text) + i) & 15] =
            span.rest ? fetch(cpu, wrap(address + 4 * i), 4) : get32(span.first + 4 * i);
    }
}

void s370_store_registers(struct s370_cpu *cpu, uint64_t text, uint32_t address,
                          const uint32_t *registers)
{
    unsigned count = register_count(text);
    struct s370_span span = locate(cpu, address, 4 * count, S370_STORE);
    for (unsigned i = 0; i < count; i++) {
        uint32_t value = registers[(field_r1(text) + i) & 15];
        if (span.rest)
            store(cpu, wrap(address + 4 * i), 4, value);
        else
            put32(span.first + 4 * i, value);
    }
}

void s370_load_multiple(struct s370_cpu *cpu, uint64_t text)
{
    s370_load_registers(cpu, text, based_address(cpu, text), cpu->gr);
    for (unsigned i = 0; cpu->events.enabled && i < register_count(text); i++)
        note_register(cpu, (field_r1(text) + i) & 15);
}

void s370_store_multiple(struct s370_cpu *cpu, uint64_t text)
{
    s370_store_registers(cpu, text, based_address(cpu, text), cpu->gr);
}

/* The bytes of R1 that M3 selects, side by side. */
struct selection {
    uint32_t bytes;
    uint32_t count;
};

static struct selection selected_bytes(const struct s370_cpu *cpu, uint64_t text)
{
    struct selection selection = {0};
    for (unsigned position = 4; position-- > 0;) {
        if (field_r3(text) >> position & 1) {
            selection.bytes =
                selection.bytes << 8 | (cpu->gr[field_r1(text)] >> 8 * position & 0xFF);
            selection.count++;
        }
    }
    return selection;
}

/* With a mask of zero, one byte is checked and none is used. */
static uint32_t fetch_characters(struct s370_cpu *cpu, uint64_t text, uint32_t count)
{
    struct s370_span span = locate(cpu, based_address(cpu, text), count ? count : 1, S370_FETCH);
    uint32_t bytes = 0;
    for (uint32_t i = 0; i < count; i++)
        bytes = bytes << 8 | *span_byte(&span, i);
    return bytes;
}

void s370_insert_characters_under_mask(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t count = selected_bytes(cpu, text).count;
    uint32_t bytes = fetch_characters(cpu, text, count);
    cpu->psw.condition = bytes == 0 ? 0 : bytes >> (8 * count - 1) ? 1 : 2;
    unsigned r1 = field_r1(text);
    for (unsigned position = 0; position < 4; position++) {
        if (field_r3(text) >> position & 1) {
            cpu->gr[r1] = (cpu->gr[r1] & ~(0xFFU << 8 * position)) | (bytes & 0xFF) << 8 * position;
            bytes >>= 8;
            note_register(cpu, r1);
        }
    }
}

void s370_compare_logical_characters_under_mask(struct s370_cpu *cpu, uint64_t text)
{
    struct selection selection = selected_bytes(cpu, text);
    uint32_t address = based_address(cpu, text);
    uint8_t condition = 0;
    if (selection.count == 0)
        fetch(cpu, address, 1);
    for (uint32_t i = 0; i < selection.count && condition == 0; i++) {
        uint8_t byte = selection.bytes >> 8 * (selection.count - 1 - i);
        condition = comparison(byte, fetch(cpu, wrap(address + i), 1));
    }
    cpu->psw.condition = condition;
}

void s370_store_characters_under_mask(struct s370_cpu *cpu, uint64_t text)
{
    struct selection selection = selected_bytes(cpu, text);
    if (selection.count == 0)
        return;
    struct s370_span span = locate(cpu, based_address(cpu, text), selection.count, S370_STORE);
    for (uint32_t i = selection.count; i-- > 0; selection.bytes >>= 8)
        *span_byte(&span, i) = selection.bytes;
}

/* The operand must be storable even when it is only fetched. That is no alteration, though. */
static uint64_t swap_if_equal(struct s370_cpu *cpu, uint64_t text, uint32_t size, uint64_t expected,
                              uint64_t replacement)
{
    uint32_t address = aligned_address(cpu, text, size);
    uint64_t found = get_number(locate(cpu, address, size, S370_STORE).first, size);
    cpu->psw.condition = found != expected;
    if (found == expected) {
        store(cpu, address, size, replacement);
        return found;
    }
    forget_results(&cpu->events);
    for (unsigned word = 0; word < size / 4; word++)
        note_register(cpu, field_r1(text) + word);
    return found;
}

void s370_compare_and_swap(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = field_r1(text);
    cpu->gr[r1] = swap_if_equal(cpu, text, 4, cpu->gr[r1], cpu->gr[field_r3(text)]);
}

void s370_compare_double_and_swap(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = even_register(cpu, field_r1(text));
    unsigned r3 = even_register(cpu, field_r3(text));
    set_pair(cpu, r1, swap_if_equal(cpu, text, 8, get_pair(cpu, r1), get_pair(cpu, r3)));
}
