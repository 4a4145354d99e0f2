/* Which keys and which web pages are let in. */
#include "server/http/guards.h"

#include <criterion/criterion.h>

static guards guards_of(settings set)
{
    guards g;
    error_text why;
    cr_assert(guards_init(&g, &set, &why), "%s", why.text);
    return g;
}

Test(guards, only_a_whole_key_is_one)
{
    guards g = guards_of((settings){.api_keys = {{"alpha , beta,pass phrase", "gamma"}, 2}});
    digest first, second;
    cr_assert(guards_identify(&g, "Bearer alpha", &first) && guards_identify(&g, "bearer  gamma ", &second));
    cr_assert_not(digests_equal(&first, &second));
    cr_assert(guards_identify(&g, "Bearer pass phrase", &first));
    const char *wrong[] = {
        NULL,           "",      "Bearer ",     "Bearer alph", "Bearer alphaa", "Bearer alpha, beta",
        "Bearer ALPHA", "alpha", "Basic alpha", "Bearer pass"};
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        cr_assert_not(guards_identify(&g, wrong[i], &first), "case %zu", i);
    guards_free(&g);
}

Test(guards, pages_are_told_apart_by_their_headers)
{
    const struct {
        origin_headers from; /* Origin, Sec-Fetch-Site, Host, X-Forwarded-Host */
        bool on_loopback, elsewhere;
    } cases[] = {
        {{NULL, NULL, "upstream", NULL}, true, true},
        {{NULL, "none", "localhost:8080", NULL}, true, true},
        {{"http://localhost:8080", "same-origin", "localhost:8080", NULL}, true, true},
        {{"http://[::1]:8080", NULL, "[::1]:8080", NULL}, true, true},
        {{"http://127.0.0.1:9000", "same-origin", "127.0.0.1:8080", NULL}, true, true},
        {{"https://solver.example", "same-origin", "127.0.0.1:8080", NULL}, true, true},
        {{"https://solver.example", NULL, "127.0.0.1:8080", "solver.example"}, true, true},
        {{"http://named.example", "cross-site", "localhost:8080", NULL}, true, true},
        {{"http://rebound.example:8080", NULL, "rebound.example:8080", NULL}, false, true},
        {{"http://localhost.example:8080", "same-origin", "localhost.example:8080", NULL}, false, true},
        {{"http://localhost:3000", "same-site", "localhost:8080", NULL}, false, false},
        {{"http://localhost:3000", NULL, "localhost:8080", NULL}, false, false},
        {{"http://named.example.org", NULL, "localhost:8080", NULL}, false, false},
        {{NULL, "cross-site", "localhost:8080", NULL}, false, false},
        {{"null", NULL, "localhost:8080", NULL}, false, false},
    };
    guards g = guards_of((settings){.cors_origins = {{"http://named.example/"}, 1}});
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        g.on_loopback = true;
        cr_assert_eq(guards_trust_page(&g, &cases[i].from), cases[i].on_loopback, "case %zu, on loopback", i);
        g.on_loopback = false;
        cr_assert_eq(guards_trust_page(&g, &cases[i].from), cases[i].elsewhere, "case %zu", i);
    }
    guards_free(&g);
}
