#include "lib/rules/calendar.h"

static unsigned leap_years_before(unsigned year)
{
    year--;
    return year / 4 - year / 100 + year / 400;
}

unsigned calendar_month_days(unsigned year, unsigned month)
{
    static const uint8_t days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    unsigned leap_day = leap_years_before(year + 1) - leap_years_before(year);

    return month < 1 || month > 12 ? 0 : days[month - 1] + (month == 2 ? leap_day : 0);
}

int64_t calendar_days(unsigned year, unsigned month, unsigned day)
{
    int64_t days = 365 * ((int64_t)year - 1970) + leap_years_before(year) - leap_years_before(1970);

    for (unsigned earlier = 1; earlier < month; earlier++)
        days += calendar_month_days(year, earlier);
    return days + day - 1;
}

unsigned calendar_year(int64_t days)
{
    unsigned year = (unsigned)(1970 + days / 366 - 2);

    while (calendar_days(year + 1, 1, 1) <= days)
        year++;
    return year;
}
