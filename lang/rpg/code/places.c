/* Operands. The MSP addresses a field by its rightmost byte; a place is spelt that way only here.
 */
#include <string.h>

#include "lang/rpg/code/emit.h"

#define MOVE_MAX 256

struct rpg_place rpg_ending(const char *symbol, unsigned length)
{
    return (struct rpg_place){rpg_symbol("%s", symbol), RPG_DIRECT, 1 - (int)length, length};
}

struct rpg_place rpg_starting(struct rpg_symbol symbol, unsigned length)
{
    return (struct rpg_place){symbol, RPG_DIRECT, 0, length};
}

struct rpg_place rpg_slice(struct rpg_place place, int from, unsigned length)
{
    place.offset += from;
    place.length = length;
    return place;
}

struct rpg_place rpg_left(struct rpg_place place, unsigned length)
{
    return rpg_slice(place, 0, length);
}

struct rpg_place rpg_right(struct rpg_place place, unsigned length)
{
    return rpg_slice(place, (int)place.length - (int)length, length);
}

static struct rpg_spelling spell(struct rpg_place place, bool sized)
{
    struct rpg_spelling spelling;
    int last = place.offset + (int)place.length - 1;
    char length[12] = "";
    char offset[12] = "";

    if (sized)
        snprintf(length, sizeof length, "%u", place.length);
    if (last)
        snprintf(offset, sizeof offset, "%+d", last);
    if (place.base != RPG_DIRECT)
        snprintf(spelling.text, sizeof spelling.text, "%d(%s,XR%d)", last, length, place.base);
    else
        snprintf(spelling.text, sizeof spelling.text, sized ? "%s%s(%s)" : "%s%s%s",
                 place.symbol.text, offset, length);
    return spelling;
}

struct rpg_spelling rpg_bare(struct rpg_place place)
{
    return spell(place, false);
}

struct rpg_place rpg_halfword(struct rpg_code *code, unsigned value)
{
    return rpg_constant(code, 2, "AL2(%u)", value & UINT16_MAX);
}

struct rpg_place rpg_address(struct rpg_code *code, struct rpg_place place)
{
    return rpg_constant(code, 2, "AL2(%s)", rpg_bare(rpg_left(place, 1)).text);
}

void rpg_two(struct rpg_code *code, const char *operation, struct rpg_place first,
             struct rpg_place second)
{
    bool half_byte = operation[0] == 'M' && operation[1] != 'V';
    bool zoned = !half_byte && strchr(operation, 'Z');

    rpg_emit(code, "%s %s,%s", operation, spell(first, !half_byte).text, spell(second, zoned).text);
}

void rpg_immediate(struct rpg_code *code, const char *operation, struct rpg_place place,
                   unsigned byte)
{
    rpg_emit(code, "%s %s,X'%02X'", operation, rpg_bare(place).text, byte);
}

void rpg_point(struct rpg_code *code, enum rpg_register base, struct rpg_place place)
{
    if (place.base != base || place.offset != 0)
        rpg_emit(code, "LA %s,XR%d", rpg_bare(rpg_left(place, 1)).text, base);
}

/* From the right, as MVC itself goes. */
void rpg_copy_bytes(struct rpg_code *code, struct rpg_place to, struct rpg_place from)
{
    for (unsigned left = to.length; left > 0;) {
        unsigned count = rpg_min(left, MOVE_MAX);

        left -= count;
        rpg_two(code, "MVC", rpg_slice(to, left, count), rpg_slice(from, left, count));
    }
}

void rpg_fill(struct rpg_code *code, struct rpg_place place, uint8_t byte)
{
    rpg_immediate(code, "MVI", place, byte);
    rpg_copy_bytes(code, rpg_left(place, place.length - 1), rpg_right(place, place.length - 1));
}

void rpg_copy_number(struct rpg_code *code, struct rpg_place to, struct rpg_place from)
{
    rpg_two(code, "ZAZ", to, rpg_right(from, rpg_min(to.length, from.length)));
}
