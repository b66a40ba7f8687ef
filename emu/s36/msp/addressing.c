/* Real and translated addressing. A prefix with its top bit off is joined to the address; with it
 * on, the address's top five bits pick an ATR, which names a frame or protects the page. */
#include "emu/s36/msp/msp.h"

#include <string.h>

void s36_msp_reset(struct s36_msp *msp, const struct s36_frame *frames, size_t frame_count)
{
    *msp = (struct s36_msp){
        .psr = S36_EQUAL,
        .control = S36_PMR_NOT_PRIVILEGED,
        .frames = frames,
        .frame_count = frame_count,
    };
    memset(msp->prefixes, S36_TRANSLATE, sizeof msp->prefixes);
    for (unsigned page = 0; page < S36_PAGES; page++)
        msp->atrs[page] = S36_ATR_PROTECTED;
}

static bool is_protected(const struct s36_msp *msp, enum s36_mode mode, unsigned page)
{
    return msp->prefixes[mode] & S36_TRANSLATE && msp->atrs[page] & S36_ATR_PROTECTION_BITS;
}

static struct s36_frame frame_of(const struct s36_msp *msp, enum s36_mode mode, unsigned page)
{
    uint8_t prefix = msp->prefixes[mode];
    size_t number = prefix & S36_TRANSLATE ? msp->atrs[page] : prefix * S36_PAGES + page;

    if (is_protected(msp, mode, page) || number >= msp->frame_count)
        return (struct s36_frame){0};
    return msp->frames[number];
}

void s36_msp_remap(struct s36_msp *msp)
{
    for (enum s36_mode mode = 0; mode < S36_MODES; mode++) {
        for (unsigned page = 0; page < S36_PAGES; page++) {
            struct s36_frame frame = frame_of(msp, mode, page);
            msp->readable[mode][page] = frame.bytes;
            msp->writable[mode][page] = frame.is_read_only ? NULL : frame.bytes;
        }
    }
}

enum s36_stop s36_msp_storage_check(struct s36_msp *msp, enum s36_mode mode, uint16_t address)
{
    unsigned page = address / S36_PAGE_BYTES;

    msp->check_address = address;
    if (is_protected(msp, mode, page))
        return S36_CHECK_PROTECTION;
    return msp->readable[mode][page] ? S36_CHECK_READ_ONLY : S36_CHECK_ADDRESS;
}

const char *s36_check_text(enum s36_stop stop)
{
    switch (stop) {
    case S36_CHECK_OPERATION:
        return "INVALID OPERATION CODE";
    case S36_CHECK_Q_BYTE:
        return "INVALID Q BYTE";
    case S36_CHECK_PRIVILEGED:
        return "PRIVILEGED OPERATION";
    case S36_CHECK_PROTECTION:
        return "STORAGE PROTECTION VIOLATION";
    case S36_CHECK_READ_ONLY:
        return "STORAGE PROTECTION VIOLATION IN A RE-ENTRANT PROGRAM";
    case S36_CHECK_ADDRESS:
        return "INVALID MAIN STORAGE ADDRESS";
    default:
        return "NO CHECK";
    }
}
