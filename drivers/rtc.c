#include "drivers/rtc.h"

#include "kernel/x86.h"
#include "lib/rules/calendar.h"

#define CMOS_INDEX 0x70
#define CMOS_DATA 0x71
#define STATUS_BINARY 0x04

enum rtc_register {
    RTC_SECOND = 0x00,
    RTC_MINUTE = 0x02,
    RTC_HOUR = 0x04,
    RTC_DAY = 0x07,
    RTC_MONTH = 0x08,
    RTC_YEAR = 0x09,
    RTC_STATUS = 0x0B,
    RTC_CENTURY = 0x32,
};

static uint8_t cmos(enum rtc_register index)
{
    out8(CMOS_INDEX, index);
    return in8(CMOS_DATA);
}

static unsigned field(enum rtc_register index)
{
    uint8_t value = cmos(index);
    return cmos(RTC_STATUS) & STATUS_BINARY ? value : (value >> 4) * 10U + (value & 15);
}

static int64_t read_once(void)
{
    unsigned year = field(RTC_CENTURY) * 100 + field(RTC_YEAR);
    int64_t days = calendar_days(year, field(RTC_MONTH), field(RTC_DAY));

    return ((days * 24 + field(RTC_HOUR)) * 60 + field(RTC_MINUTE)) * 60 + field(RTC_SECOND);
}

/* Two readings that agree cannot straddle a tick. */
int64_t rtc_seconds_since_1970(void)
{
    int64_t earlier, later = read_once();

    do {
        earlier = later;
        later = read_once();
    } while (earlier != later);
    return later;
}
