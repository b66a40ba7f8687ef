/* Code that reads and writes the guest's registers, its addresses, and numbers in its storage. */
#include "emu/s370/translate/generator.h"

x86_operand s370_read(struct s370_generator *generator, unsigned r, x86_operand spare)
{
    if (x86_is_general(general_home(r)))
        return general_home(r);
    x86_move(generator->code, 4, spare, general_home(r));
    return spare;
}

void s370_write(struct s370_generator *generator, unsigned r, x86_operand from)
{
    x86_move(generator->code, 4, general_home(r), from);
    generator->known &= ~(1 << r);
}

void s370_know(struct s370_generator *generator, unsigned r, uint32_t value)
{
    generator->known |= 1 << r;
    generator->values[r] = value;
}

void s370_read_pair(struct s370_generator *generator, unsigned r, x86_operand to)
{
    x86_move(generator->code, 4, to, general_home(r));
    x86_shl(generator->code, to, 32);
    x86_or(generator->code, 8, to, s370_read(generator, (r + 1) % 16, RDX));
}

void s370_write_pair(struct s370_generator *generator, unsigned r, x86_operand from)
{
    s370_write(generator, (r + 1) % 16, from);
    x86_shr(generator->code, from, 32);
    s370_write(generator, r, from);
}

static struct s370_address add_register(const struct s370_generator *generator,
                                        struct s370_address address, unsigned r)
{
    if (r != 0 && (generator->known >> r & 1))
        address.displacement = wrap(address.displacement + generator->values[r]);
    else if (address.base)
        address.index = r;
    else
        address.base = r;
    return address;
}

struct s370_address s370_based(const struct s370_generator *generator, uint64_t text)
{
    struct s370_address address = {.displacement = field_displacement(text)};
    return add_register(generator, address, field_base(text));
}

struct s370_address s370_indexed(const struct s370_generator *generator, uint64_t text)
{
    return add_register(generator, s370_based(generator, text), field_r2(text));
}

void s370_compute_address(struct s370_generator *generator, struct s370_address address,
                          x86_operand to)
{
    if (is_constant(address)) {
        x86_constant(generator->code, to, address.displacement);
        return;
    }
    x86_operand base = s370_read(generator, address.base, to);
    x86_operand index = address.index ? s370_read(generator, address.index, RDX) : X86_NO_INDEX;
    x86_lea(generator->code, 4, to, x86_indexed(base, index, 0, (int32_t)address.displacement));
    x86_and(generator->code, 4, to, x86_number(S370_ADDRESS_MASK));
}

/* No byte outside the number is touched. One of odd length goes as two that overlap. */
static uint32_t whole_size(uint32_t length)
{
    return length == 8 ? 8 : length >= 4 ? 4 : length >= 2 ? 2 : 1;
}

void s370_fetch_number(struct x86_code *code, uint32_t length, x86_operand to, x86_operand place,
                       uint32_t offset)
{
    uint32_t size = whole_size(length);
    uint32_t rest = length - size;
    if (rest)
        s370_fetch_number(code, size, RDX, place, offset + rest);
    x86_move(code, size, to, stored_at(place, offset));
    x86_swap_bytes(code, size, to);
    if (rest) {
        x86_shl(code, to, 8 * rest);
        x86_or(code, 8, to, RDX);
    }
}

void s370_store_number(struct x86_code *code, uint32_t length, x86_operand from, x86_operand place,
                       uint32_t offset)
{
    uint32_t size = whole_size(length);
    uint32_t rest = length - size;
    if (rest) {
        x86_move(code, 4, RDX, from);
        s370_store_number(code, size, RDX, place, offset + rest);
        x86_shr(code, from, 8 * rest);
    }
    x86_swap_bytes(code, size, from);
    x86_move(code, size, stored_at(place, offset), from);
}
