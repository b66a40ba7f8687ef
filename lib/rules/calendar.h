/* The Gregorian calendar, for code that has no C library. */
#pragma once

#include <stdint.h>

#define SECONDS_A_DAY 86400

unsigned calendar_month_days(unsigned year, unsigned month);

/* Days since the first of January 1970. Months and days count from 1. */
int64_t calendar_days(unsigned year, unsigned month, unsigned day);

/* The year that holds a day, counted the same way. */
unsigned calendar_year(int64_t days);
