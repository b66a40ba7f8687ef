/* The names of the indicators. */
#include "lang/rpg/indicators.h"

#include <ctype.h>
#include <string.h>

/* From RPG_L0 up. There is no KO. */
static const char names[] = "L0L1L2L3L4L5L6L7L8L9LRMR1PH1H2H3H4H5H6H7H8H9OAOBOCODOEOFOGOV"
                            "\0\0\0\0\0\0\0\0\0\0\0\0"
                            "U1U2U3U4U5U6U7U8KAKBKCKDKEKFKGKHKIKJKKKLKMKNKPKQKRKSKTKUKVKWKXKY";

_Static_assert(sizeof names == 2 * (RPG_INDICATORS - RPG_L0) + 1, "a name for each number");

rpg_indicator rpg_indicator_named(const char *name)
{
    if (strlen(name) != 2)
        return RPG_NO_INDICATOR;
    if (isdigit((uint8_t)name[0]) && isdigit((uint8_t)name[1]))
        return (name[0] - '0') * 10 + name[1] - '0';
    for (unsigned indicator = RPG_L0; indicator < RPG_INDICATORS; indicator++)
        if (strcmp(rpg_indicator_name(indicator).text, name) == 0)
            return indicator;
    return RPG_NO_INDICATOR;
}

struct rpg_indicator_name rpg_indicator_name(rpg_indicator indicator)
{
    if (indicator < RPG_L0)
        return (struct rpg_indicator_name){{'0' + indicator / 10, '0' + indicator % 10}};
    const char *name = &names[2 * (indicator - RPG_L0)];
    return (struct rpg_indicator_name){{name[0], name[1]}};
}
