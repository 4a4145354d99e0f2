#include "solver/formula/syntax/notation/characters.h"

#include "solver/formula/syntax/typography.h"

#include <uchar.h>

int dots_of(int c, int *base)
{
    /* The dotted letters that Unicode has as one character, and the same without their dots. */
    static const char32_t *const DOTTED[] = {U"ȧḃċḋėḟġḣṁṅȯṗṙṡṫẇẋẏżȦḂĊḊĖḞĠḢİṀṄȮṖṘṠṪẆẊẎŻ",
                                             U"äëḧïöẗüẅẍÿÄËḦÏÖÜẄẌŸ"};
    static const char *const PLAIN[] = {"abcdefghmnoprstwxyzABCDEFGHIMNOPRSTWXYZ", "aehiotuwxyAEHIOUWXY"};
    static const char32_t COMBINING[] = {0x307, 0x308, 0x20DB, 0x20DC};
    *base = 0;
    for (int dots = 1; dots <= 4; dots++)
        if (c == (int)COMBINING[dots - 1])
            return dots;
    for (int dots = 1; dots <= 2; dots++) {
        for (int k = 0; PLAIN[dots - 1][k]; k++) {
            if (c == (int)DOTTED[dots - 1][k]) {
                *base = (unsigned char)PLAIN[dots - 1][k];
                return dots;
            }
        }
    }
    return 0;
}

const char *first_dotted_letter(slice name)
{
    enum { LAST_LATIN = 0x24F };
    for (int at = 0, bytes, base; at < name.length; at += bytes) {
        const int c = character_at(name.start + at, &bytes);
        if (c >= 0x80 && c <= LAST_LATIN && dots_of(c, &base))
            return name.start + at;
    }
    return NULL;
}

slice lowered(int c)
{
    static const char32_t RAISED[] = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ";
    static const char PLAIN[] = "0123456789+-()abcdefghijklmnoprstuvwxyz";
    for (int k = 0; c >= 0x80 && PLAIN[k]; k++)
        if (c == (int)RAISED[k])
            return (slice){&PLAIN[k], 1};
    return (slice){0};
}

const char *logical_sign(int c)
{
    return c == U'∧' ? "&&" : c == U'∨' ? "or" : c == U'¬' ? "not" : c == U'→' ? "->" : NULL;
}

int named_character_length(const char *text)
{
    if (text[0] != '\\' || text[1] != '[' || text[2] < 'A' || text[2] > 'Z')
        return 0;
    int length = 3;
    while ((text[length] | 0x20) >= 'a' && (text[length] | 0x20) <= 'z')
        length++;
    return text[length] == ']' ? length + 1 : 0;
}
