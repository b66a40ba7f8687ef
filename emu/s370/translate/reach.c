/* Code that finds an operand in storage by way of the block cache, with as few checks as it can.
 *
 *     a literal in the instruction's own block      none
 *     a fixed address                               one for its block, shared with the steps after
 *     any other fetch, or a store far from code     one look-up
 *     a store near code                             a look-up, and one in the map of translated
 * bytes
 */
#include "emu/s370/translate/generator.h"

static int32_t entry_offset(unsigned table, uint32_t index)
{
    const size_t table_size = sizeof((struct s370_cpu *)0)->cache.reach[0];
    return (int32_t)(offsetof(struct s370_cpu, cache.reach) + table * table_size + 4 * index);
}

void s370_compare_entry(struct x86_code *code, struct s370_checked_entry entry)
{
    x86_cmp(code, 4, x86_at(CPU, entry_offset(entry.access, entry.index)), x86_number(entry.value));
}

static void avoid_translated_code(struct s370_generator *generator, uint32_t length)
{
    struct x86_code *code = generator->code;
    uintptr_t map = (uintptr_t)generator->directory->translated - S370_REACHED / 8;
    for (uint32_t done = 0; done < length; done += BITS_AT_ONCE) {
        x86_operand bits = done ? RAX : RDX;
        uint32_t part = length - done < BITS_AT_ONCE ? length - done : BITS_AT_ONCE;
        x86_move(code, 4, RCX, RDI);
        x86_shr(code, RCX, 3);
        x86_constant(code, bits, map + done / 8);
        x86_move(code, 8, bits, x86_indexed(bits, RCX, 0, 0));
        x86_move(code, 4, RCX, RDI);
        x86_and(code, 4, RCX, x86_number(7));
        x86_shift(code, X86_SHR, 8, bits, RCX);
        x86_shl(code, bits, 64 - part);
        if (done)
            x86_or(code, 8, RDX, bits);
    }
    s370_detour_if(generator, X86_NOT_EQUAL);
}

/* The entry is added to the address. Only a valid one makes the sum negative. */
static void look_up(struct s370_generator *generator, struct s370_address address, uint32_t length,
                    unsigned table, x86_operand place, struct x86_label *failure)
{
    struct x86_code *code = generator->code;
    x86_operand entry = x86_at(CPU, entry_offset(table, reach_index(address.displacement, length)));
    s370_compute_address(generator, address, place);
    if (!is_constant(address)) {
        x86_move(code, 4, RCX, place);
        x86_shr(code, RCX, S370_KEY_SHIFT);
        entry = x86_indexed(CPU, RCX, length == 1 ? 3 : 2, entry_offset(table, 0));
    }
    if (!is_constant(address) && length > 1) {
        x86_lea(code, 4, RDX, x86_at(place, (int32_t)length - 1));
        x86_shr(code, RDX, S370_KEY_SHIFT);
        x86_add(code, 4, RCX, RDX);
    }
    x86_add(code, 4, place, entry);
    x86_jump(code, X86_NO_SIGN, failure);
}

static void look_up_near_code(struct s370_generator *generator, struct s370_address address,
                              uint32_t length)
{
    look_up(generator, address, length, S370_STORE, RDI, &detour_of(generator)->start);
    avoid_translated_code(generator, length);
}

void s370_generate_second_try(struct s370_generator *generator)
{
    struct s370_second_try *second = &detour_of(generator)->second_try;
    x86_place(generator->code, &second->start);
    look_up_near_code(generator, second->address, second->length);
    x86_jump(generator->code, X86_ALWAYS, &second->end);
}

/* A guess, from where the step first stored. */
static bool is_near_code(const struct s370_generator *generator, struct s370_address address)
{
    const struct s370_cpu *cpu = generator->directory->cpu;
    const uint32_t *seen = generator->step->registers;
    uint32_t logical = wrap((address.base ? seen[address.base] : 0) +
                            (address.index ? seen[address.index] : 0) + address.displacement);
    uint32_t absolute = wrap(logical + cpu->cache.reach[S370_STORE][reach_index(logical, 1)]);
    return cpu->storage->watched[absolute >> S370_KEY_SHIFT];
}

static void check_entry(struct s370_generator *generator, struct s370_checked_entry entry)
{
    struct s370_detour *detour = detour_of(generator);
    for (unsigned i = 0; i < generator->checked_count; i++) {
        const struct s370_checked_entry *checked = &generator->checked[i];
        if (checked->index == entry.index && checked->value == entry.value &&
            (checked->access == S370_STORE || entry.access == S370_FETCH))
            return;
    }
    s370_compare_entry(generator->code, entry);
    s370_detour_if(generator, X86_NOT_EQUAL);
    if (generator->checked_count < S370_CHECKED_MAX) {
        generator->checked[generator->checked_count++] = entry;
        detour->checks[detour->check_count++] = entry;
    }
}

/* Under DAT a page may move while the code stays, so only the step's own block is taken as fixed.
 */
static bool reach_fixed(struct s370_generator *generator, uint32_t address, uint32_t length,
                        enum s370_access access, x86_operand place)
{
    struct s370_step *step = generator->step;
    const struct s370_cpu *cpu = generator->directory->cpu;
    uint32_t index = reach_index(address, length);
    bool is_own = index == reach_index(step->address, 1);
    uint32_t entry =
        is_own ? step->absolute[0] - step->address + S370_REACHED : cpu->cache.reach[access][index];
    if (!is_own && (entry == 0 || psw_translates(&cpu->psw)))
        return false;
    if (access == S370_STORE &&
        (length > left_in_block(address) ||
         s370_low_address_protected(cpu, address - block_offset(address)) ||
         !s370_claim_variable(generator->directory, step, address + entry - S370_REACHED, length)))
        return false;
    if (!is_own || access == S370_STORE)
        check_entry(generator, (struct s370_checked_entry){index, entry, access});
    x86_constant(generator->code, place, (uint32_t)(address + entry));
    return true;
}

void s370_reach(struct s370_generator *generator, struct s370_address address, uint32_t length,
                enum s370_access access, x86_operand place)
{
    struct s370_detour *detour = detour_of(generator);
    if (is_constant(address) && reach_fixed(generator, address.displacement, length, access, place))
        return;
    if (access == S370_FETCH) {
        look_up(generator, address, length, S370_FETCH, place, &detour->start);
    } else if (is_near_code(generator, address)) {
        look_up_near_code(generator, address, length);
    } else {
        detour->second_try.address = address;
        detour->second_try.length = length;
        look_up(generator, address, length, S370_STORE_UNWATCHED, RDI, &detour->second_try.start);
        x86_place(generator->code, &detour->second_try.end);
    }
}

void s370_detour_if_apart(struct s370_generator *generator, int32_t least, int32_t most)
{
    if (most < least)
        return;
    x86_lea(generator->code, 4, RCX, x86_at(RDI, -least));
    x86_sub(generator->code, 4, RCX, RSI);
    x86_cmp(generator->code, 4, RCX, x86_number(most - least));
    s370_detour_if(generator, X86_NOT_ABOVE);
}
