/* What passwords are kept as: PBKDF2 (RFC 8018) over HMAC (RFC 2104) and SHA-256 (FIPS 180-4). */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define SHA256_BYTES 32

void sha256(const void *bytes, size_t size, uint8_t digest[SHA256_BYTES]);

/* The first block of the derived key. */
void pbkdf2_sha256(const void *password, size_t password_size, const void *salt, size_t salt_size,
                   uint32_t iterations, uint8_t key[SHA256_BYTES]);
