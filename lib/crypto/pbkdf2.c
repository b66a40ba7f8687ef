#include "lib/crypto/pbkdf2.h"

#include <string.h>

#define BLOCK_BYTES 64
#define LENGTH_BYTES 8
#define ROUNDS 64
#define INNER_PAD 0x36
#define OUTER_PAD 0x5C

struct hash {
    uint32_t state[8];
    uint64_t size;
    uint8_t block[BLOCK_BYTES];
};

/* The fractions of the square roots of the first primes, and of their cube roots. */
static const struct hash fresh = {.state = {0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A,
                                            0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19}};
static const uint32_t round_constants[ROUNDS] = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2,
};

static uint32_t rotate(uint32_t word, int bits)
{
    return word >> bits | word << (32 - bits);
}

/* The letters are the standard's own. */
static void compress(struct hash *hash)
{
    uint32_t *state = hash->state, w[ROUNDS];
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
    uint32_t e = state[4], f = state[5], g = state[6], h = state[7];

    for (int t = 0; t < 16; t++) {
        const uint8_t *at = hash->block + 4 * t;
        w[t] = (uint32_t)at[0] << 24 | at[1] << 16 | at[2] << 8 | at[3];
    }
    for (int t = 16; t < ROUNDS; t++)
        w[t] = w[t - 16] + (rotate(w[t - 15], 7) ^ rotate(w[t - 15], 18) ^ w[t - 15] >> 3) +
               w[t - 7] + (rotate(w[t - 2], 17) ^ rotate(w[t - 2], 19) ^ w[t - 2] >> 10);
    for (int t = 0; t < ROUNDS; t++) {
        uint32_t first = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) +
                         round_constants[t] + w[t];
        uint32_t second =
            (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
        h = g;
        g = f;
        f = e;
        e = d + first;
        d = c;
        c = b;
        b = a;
        a = first + second;
    }
    const uint32_t sums[] = {a, b, c, d, e, f, g, h};
    for (int i = 0; i < 8; i++)
        state[i] += sums[i];
}

static void absorb(struct hash *hash, const void *bytes, size_t size)
{
    for (size_t done = 0, part; done < size; done += part) {
        size_t filled = hash->size % BLOCK_BYTES;
        part = size - done < BLOCK_BYTES - filled ? size - done : BLOCK_BYTES - filled;
        memcpy(hash->block + filled, (const uint8_t *)bytes + done, part);
        hash->size += part;
        if (hash->size % BLOCK_BYTES == 0)
            compress(hash);
    }
}

static void finish(struct hash *hash, uint8_t digest[SHA256_BYTES])
{
    static const uint8_t padding[BLOCK_BYTES] = {0x80};
    uint8_t length[LENGTH_BYTES];

    for (int i = 0; i < LENGTH_BYTES; i++)
        length[i] = (uint8_t)(hash->size * 8 >> (56 - 8 * i));
    absorb(hash, padding, BLOCK_BYTES - (hash->size + LENGTH_BYTES) % BLOCK_BYTES);
    absorb(hash, length, sizeof length);
    for (int i = 0; i < SHA256_BYTES; i++)
        digest[i] = (uint8_t)(hash->state[i / 4] >> (24 - 8 * (i % 4)));
}

void sha256(const void *bytes, size_t size, uint8_t digest[SHA256_BYTES])
{
    struct hash hash = fresh;

    absorb(&hash, bytes, size);
    finish(&hash, digest);
}

static struct hash keyed(const void *key, size_t size, uint8_t pad)
{
    uint8_t block[BLOCK_BYTES] = {0};
    struct hash hash = fresh;

    if (size > BLOCK_BYTES)
        sha256(key, size, block);
    else
        memcpy(block, key, size);
    for (int i = 0; i < BLOCK_BYTES; i++)
        block[i] ^= pad;
    absorb(&hash, block, sizeof block);
    return hash;
}

/* `code` may be the message itself. */
static void hmac(struct hash inner, struct hash outer, const uint8_t *message, size_t size,
                 uint8_t code[SHA256_BYTES])
{
    absorb(&inner, message, size);
    finish(&inner, code);
    absorb(&outer, code, SHA256_BYTES);
    finish(&outer, code);
}

void pbkdf2_sha256(const void *password, size_t password_size, const void *salt, size_t salt_size,
                   uint32_t iterations, uint8_t key[SHA256_BYTES])
{
    static const uint8_t first_block[] = {0, 0, 0, 1};
    struct hash inner = keyed(password, password_size, INNER_PAD), salted = inner;
    struct hash outer = keyed(password, password_size, OUTER_PAD);
    uint8_t code[SHA256_BYTES];

    absorb(&salted, salt, salt_size);
    hmac(salted, outer, first_block, sizeof first_block, code);
    memcpy(key, code, sizeof code);
    for (uint32_t done = 1; done < iterations; done++) {
        hmac(inner, outer, code, sizeof code, code);
        for (int i = 0; i < SHA256_BYTES; i++)
            key[i] ^= code[i];
    }
}
