/* Published vectors: FIPS 180-2's appendix B for SHA-256, and RFC 7914, section 11, for PBKDF2. */
#include "lib/crypto/pbkdf2.h"
#include "tests/unit/unit.h"

#include <stdio.h>

static void assert_digest(const uint8_t digest[SHA256_BYTES], const char *expected)
{
    char text[2 * SHA256_BYTES + 1];

    for (int i = 0; i < SHA256_BYTES; i++)
        snprintf(text + 2 * i, 3, "%02x", digest[i]);
    assert_string_equal(text, expected);
}

static void sha256_gives_the_published_digests(void **state)
{
    static const char two_blocks[] = "abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq";
    static char million[1000000];
    uint8_t digest[SHA256_BYTES];

    (void)state;
    sha256("abc", 3, digest);
    assert_digest(digest, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    sha256(two_blocks, strlen(two_blocks), digest);
    assert_digest(digest, "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1");
    memset(million, 'a', sizeof million);
    sha256(million, sizeof million, digest);
    assert_digest(digest, "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
}

static void pbkdf2_gives_the_published_keys(void **state)
{
    uint8_t key[SHA256_BYTES];

    (void)state;
    pbkdf2_sha256("passwd", 6, "salt", 4, 1, key);
    assert_digest(key, "55ac046e56e3089fec1691c22544b605f94185216dde0465e68b9d57c20dacbc");
    pbkdf2_sha256("Password", 8, "NaCl", 4, 80000, key);
    assert_digest(key, "4ddcd8f60b98be21830cee5ef22701f9641a4418d04c0414aeff08876b34ab56");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sha256_gives_the_published_digests),
        cmocka_unit_test(pbkdf2_gives_the_published_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
