#include "api/base/utf8.h"

static const uint32_t FIRST_WITH_LENGTH[] = {0, 0, 0x80, 0x800, 0x10000};

size_t utf8_length(const char *text, const char *end)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || (size_t)(end - text) < length)
        return 0;
    uint32_t character = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        character = character << 6 | (bytes[i] & 0x3F);
    }
    const int surrogate = character >= 0xD800 && character <= 0xDFFF;
    return character < FIRST_WITH_LENGTH[length] || character > 0x10FFFF || surrogate ? 0 : length;
}

size_t utf8_encode(char *out, uint32_t character)
{
    size_t length = 4;
    while (character < FIRST_WITH_LENGTH[length])
        length--;
    for (size_t i = length - 1; i > 0; i--) {
        out[i] = (char)(0x80 | (character & 0x3F));
        character >>= 6;
    }
    out[0] = (char)(length == 1 ? character : 0xFF00U >> length | character);
    return length;
}
