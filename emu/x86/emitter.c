/* An instruction is: a prefix for 16 bits, REX, the opcode, ModRM, SIB, a displacement, a number.
 *
 * None is let lie across two pages. QEMU cannot chain to a block that does, and would go back to
 * its main loop each time. */
#include "emu/x86/emitter.h"

#include <string.h>

#define LONGEST_INSTRUCTION 15
#define ROOM_WANTED (3 * LONGEST_INSTRUCTION) /* padding, the instruction, and put()'s overrun */

enum encoding {
    NOP = 0x90,
    SIXTEEN_BITS = 0x66,
    ESCAPE = 0x0F,
    REX = 0x40,
    REX_WIDE = 0x48,
    MOD_SHORT_DISPLACEMENT = 0x40,
    MOD_LONG_DISPLACEMENT = 0x80,
    MOD_REGISTER = 0xC0,
    RM_SIB = 4,
    RM_NEEDS_DISPLACEMENT = 5,
};

/* Added to an opcode, which is one byte, or ESCAPE and another. */
#define WITH_PREFIX 0x10000U
#define WITH_REX 0x20000U /* so that registers 4 to 7 are single bytes of RSP to RDI */

static int32_t number_of(x86_operand operand)
{
    return (int32_t)(operand >> 32);
}

static bool is_short(int32_t number)
{
    return number == (int8_t)number;
}

static bool is_vector(x86_operand operand)
{
    return operand >= XMM0 && operand < XMM0 + 16;
}

/* The bytes past `length` are written too, and then written over. */
static uint8_t *put(uint8_t *next, uint64_t bytes, unsigned length)
{
    memcpy(next, &bytes, sizeof bytes);
    return next + length;
}

/* Where the next instruction goes, or null. */
static uint8_t *begin(struct x86_code *code)
{
    uint8_t *next = code->next;
    if (code->end - next < ROOM_WANTED) {
        code->overflowed = true;
        return NULL;
    }
    while ((uintptr_t)next % X86_PAGE > X86_PAGE - LONGEST_INSTRUCTION)
        *next++ = NOP;
    return next;
}

static uint8_t *put_address(uint8_t *next, unsigned reg, x86_operand address)
{
    unsigned base = address & 7;
    unsigned index = address >> 8 & 15;
    int32_t displacement = number_of(address);
    bool bare = displacement == 0 && base != RM_NEEDS_DISPLACEMENT;
    unsigned mod = is_short(displacement) ? MOD_SHORT_DISPLACEMENT : MOD_LONG_DISPLACEMENT;
    unsigned modrm = (bare ? 0 : mod) | (reg & 7) << 3;
    if (index != X86_NO_INDEX || base == RM_SIB) {
        *next++ = modrm | RM_SIB;
        *next++ = (address >> 16 & 3) << 6 | (index & 7) << 3 | base;
    } else {
        *next++ = modrm | base;
    }
    return put(next, (uint32_t)displacement, bare ? 0 : is_short(displacement) ? 1 : 4);
}

/* `reg` is a register or more of the opcode; `other` is a register or memory. */
static void encode(struct x86_code *code, unsigned size, unsigned opcode, unsigned reg,
                   x86_operand other)
{
    uint8_t *next = begin(code);
    if (!next)
        return;
    if (size == 2 || (opcode & WITH_PREFIX))
        *next++ = SIXTEEN_BITS;
    unsigned rex = (reg >> 3 & 1) << 2 | (other >> 11 & 1) << 1 | (other >> 3 & 1);
    if (rex || size == 8 || size == 1 || (opcode & WITH_REX))
        *next++ = (size == 8 ? REX_WIDE : REX) | rex;
    if (opcode & 0xFF00)
        *next++ = ESCAPE;
    *next++ = opcode;
    if (other & X86_IS_MEMORY)
        next = put_address(next, reg, other);
    else
        *next++ = MOD_REGISTER | (reg & 7) << 3 | (other & 7);
    code->next = next;
}

static void append_number(struct x86_code *code, uint64_t number, unsigned length)
{
    if (!code->overflowed)
        code->next = put(code->next, number, length);
}

/* Most opcodes come in pairs, of which the first is for single bytes. */
static unsigned sized(unsigned opcode, unsigned size)
{
    return opcode + (size != 1);
}

static void encode_with_number(struct x86_code *code, unsigned size, unsigned opcode, unsigned reg,
                               x86_operand other, x86_operand number)
{
    encode(code, size, sized(opcode, size), reg, other);
    append_number(code, number_of(number), size < 4 ? size : 4);
}

/* For the opcodes that hold a register's number. */
static void encode_compact(struct x86_code *code, unsigned size, unsigned opcode, x86_operand reg)
{
    uint8_t *next = begin(code);
    if (!next)
        return;
    if (size == 8 || reg >= R8)
        *next++ = (size == 8 ? REX_WIDE : REX) | reg >> 3;
    if (opcode & 0xFF00)
        *next++ = ESCAPE;
    *next++ = opcode | (reg & 7);
    code->next = next;
}

void x86_constant(struct x86_code *code, x86_operand to, uint64_t value)
{
    unsigned size = value >> 32 ? 8 : 4;
    encode_compact(code, size, 0xB8, to);
    append_number(code, value, size);
}

void x86_move(struct x86_code *code, unsigned size, x86_operand to, x86_operand from)
{
    if (is_vector(to))
        encode(code, size, WITH_PREFIX | 0x0F6E, to, from);
    else if (is_vector(from))
        encode(code, size, WITH_PREFIX | 0x0F7E, from, to);
    else if (from & X86_IS_NUMBER)
        encode_with_number(code, size, 0xC6, 0, to, from);
    else if (to & X86_IS_MEMORY)
        encode(code, size, sized(0x88, size), from, to);
    else if (size < 4)
        encode(code, 4, WITH_REX | sized(0x0FB6, size), to, from);
    else
        encode(code, size, 0x8B, to, from);
}

void x86_move_signed(struct x86_code *code, unsigned from_size, x86_operand to, x86_operand from)
{
    encode(code, 8, from_size == 4 ? 0x63 : sized(0x0FBE, from_size), to, from);
}

void x86_move_if(struct x86_code *code, enum x86_condition when, x86_operand to, x86_operand from)
{
    encode(code, 8, 0x0F40 | when, to, from);
}

void x86_lea(struct x86_code *code, unsigned size, x86_operand to, x86_operand address)
{
    encode(code, size, 0x8D, to, address);
}

void x86_combine(struct x86_code *code, enum x86_arithmetic how, unsigned size, x86_operand to,
                 x86_operand from)
{
    if ((from & X86_IS_NUMBER) && size > 1 && is_short(number_of(from))) {
        encode(code, size, 0x83, how, to);
        append_number(code, number_of(from), 1);
    } else if (from & X86_IS_NUMBER) {
        encode_with_number(code, size, 0x80, how, to, from);
    } else if (to & X86_IS_MEMORY) {
        encode(code, size, sized(how << 3, size), from, to);
    } else {
        encode(code, size, sized(how << 3 | 2, size), to, from);
    }
}

void x86_test(struct x86_code *code, unsigned size, x86_operand first, x86_operand second)
{
    if (second & X86_IS_NUMBER)
        encode_with_number(code, size, 0xF6, 0, first, second);
    else
        encode(code, size, sized(0x84, size), second, first);
}

void x86_unary(struct x86_code *code, enum x86_unary how, unsigned size, x86_operand operand)
{
    encode(code, size, sized(0xF6, size), how, operand);
}

void x86_multiply(struct x86_code *code, unsigned size, x86_operand to, x86_operand by)
{
    if (by & X86_IS_NUMBER)
        encode_with_number(code, size, 0x68, to, to, by);
    else
        encode(code, size, 0x0FAF, to, by);
}

void x86_shift(struct x86_code *code, enum x86_shift how, unsigned size, x86_operand operand,
               x86_operand count)
{
    if (count == RCX) {
        encode(code, size, sized(0xD2, size), how, operand);
    } else if (number_of(count) != 0) {
        encode(code, size, sized(0xC0, size), how, operand);
        append_number(code, number_of(count), 1);
    }
}

/* Two bytes are not rotated, since QEMU works out every flag for a rotation. */
void x86_swap_bytes(struct x86_code *code, unsigned size, x86_operand operand)
{
    if (size > 1)
        encode_compact(code, size, 0x0FC8, operand);
    if (size == 2)
        x86_shr(code, operand, 16);
}

void x86_highest_bit(struct x86_code *code, x86_operand to, x86_operand from)
{
    encode(code, 8, 0x0FBD, to, from);
}

/* A use is the address just past a jump, from which its offset counts. */
static void set_offset(uint8_t *use, const uint8_t *target)
{
    int32_t offset = (int32_t)(target - use);
    memcpy(use - sizeof offset, &offset, sizeof offset);
}

void x86_place(struct x86_code *code, struct x86_label *label)
{
    label->place = code->next;
    for (uint8_t *use = label->last_use; use;) {
        int32_t link;
        memcpy(&link, use - sizeof link, sizeof link);
        set_offset(use, label->place);
        use = link ? use + link : NULL;
    }
}

static void transfer(struct x86_code *code, unsigned opcode, struct x86_label *label)
{
    encode_compact(code, 4, opcode, RAX);
    if (code->overflowed)
        return;
    append_number(code, 0, 4);
    const uint8_t *target = label->place ? label->place : label->last_use;
    if (target)
        set_offset(code->next, target);
    label->last_use = code->next;
}

void x86_jump(struct x86_code *code, enum x86_condition when, struct x86_label *label)
{
    if (when != X86_NEVER)
        transfer(code, when == X86_ALWAYS ? 0xE9 : 0x0F80 | when, label);
}

void x86_call(struct x86_code *code, struct x86_label *label)
{
    transfer(code, 0xE8, label);
}

void x86_jump_through(struct x86_code *code, x86_operand address)
{
    encode(code, 4, 0xFF, 4, address);
}

void x86_call_through(struct x86_code *code, x86_operand address)
{
    encode(code, 4, 0xFF, 2, address);
}

void x86_return(struct x86_code *code)
{
    encode_compact(code, 4, 0xC3, RAX);
}

void x86_push(struct x86_code *code, x86_operand operand)
{
    encode_compact(code, 4, 0x50, operand);
}

void x86_pop(struct x86_code *code, x86_operand operand)
{
    encode_compact(code, 4, 0x58, operand);
}
