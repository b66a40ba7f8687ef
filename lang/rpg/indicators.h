/* Indicators. Each has a number, which is also that of its bit in the running program. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef uint8_t rpg_indicator;

enum {
    RPG_NO_INDICATOR = 0, /* 01-99 follow */
    RPG_L0 = 100,
    RPG_L9 = 109,
    RPG_LR,
    RPG_MR,
    RPG_1P,
    RPG_H1,
    RPG_H9 = RPG_H1 + 8,
    RPG_OA,
    RPG_OV = RPG_OA + 7,
    RPG_U1 = 136, /* U1-U8 fill one byte, as the job's switches do */
    RPG_KA = 144,
    RPG_INDICATORS = RPG_KA + 24,
    RPG_INDICATOR_BYTES = RPG_INDICATORS / 8,
};

/* The three columns of resulting and field indicators. */
enum rpg_outcome {
    RPG_HIGH,
    RPG_LOW,
    RPG_EQUAL,
    RPG_OUTCOMES
};

struct rpg_indicator_set {
    uint8_t bytes[RPG_INDICATOR_BYTES];
};

struct rpg_indicator_name {
    char text[3];
};

/* RPG_NO_INDICATOR if there is none of that name. */
rpg_indicator rpg_indicator_named(const char *name);

/* Empty for a number that is not in use. */
struct rpg_indicator_name rpg_indicator_name(rpg_indicator indicator);

static inline unsigned rpg_indicator_mask(rpg_indicator indicator)
{
    return 0x80U >> indicator % 8;
}

static inline void rpg_include(struct rpg_indicator_set *set, rpg_indicator indicator)
{
    if (indicator)
        set->bytes[indicator / 8] |= rpg_indicator_mask(indicator);
}

static inline bool rpg_includes(const struct rpg_indicator_set *set, rpg_indicator indicator)
{
    return set->bytes[indicator / 8] & rpg_indicator_mask(indicator);
}

static inline bool rpg_any(const rpg_indicator indicators[RPG_OUTCOMES])
{
    return indicators[RPG_HIGH] || indicators[RPG_LOW] || indicators[RPG_EQUAL];
}

static inline bool rpg_is_overflow(rpg_indicator indicator)
{
    return indicator >= RPG_OA && indicator <= RPG_OV;
}

static inline bool rpg_is_external(rpg_indicator indicator)
{
    return indicator >= RPG_U1 && indicator < RPG_KA;
}
