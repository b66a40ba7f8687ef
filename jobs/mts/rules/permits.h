/* $PERMIT's words, and the supervisor's permits that they stand for. */
#pragma once

#include "lib/abi/file.h"

#include <stdbool.h>

#define PERMIT_OTHERS "*"
#define PERMIT_TEXT_SIZE 64

/* Reads words such as READ,WRITEXP. NULL, or what is wrong. */
const char *permit_parse_access(const char *words, uint32_t *access);
const char *permit_access_text(uint32_t access, char text[PERMIT_TEXT_SIZE]);

uint32_t permit_access_of(const struct file_attributes *attributes, const char *user);

/* False if the file has no room for another permit. */
bool permit_give(struct file_attributes *attributes, const char *user, uint32_t access);
