/* The whole service in the test's own process, spoken to through a socket. tests/service has far more. */
#include "server/cli/flag_table.h"
#include "server/service.h"
#include "tests/server/eventually.h"
#include "tests/support/jobs.h"
#include "tests/support/redis.h"
#include "tests/support/workloads.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

static service *running;
static buffer received;

static void start(void)
{
    settings set = default_settings();
    set.port = 0;
    set.http_threads = 2;
    error_text why;
    cr_assert_null(job_prepare_process());
    running = service_start(&set, open("/dev/null", O_WRONLY), &why);
    cr_assert(running, "%s", why.text);
}

static void stop(void)
{
    service_free(running);
    buffer_free(&received);
}

TestSuite(socket, .init = start, .fini = stop, .timeout = 120);

/* Sends the text and returns the socket. */
static int send_text(buffer *text)
{
    const int connection = connect_to_port((int)running->context.settings.port);
    cr_assert_eq(send(connection, text->bytes, text->size, MSG_NOSIGNAL), (ssize_t)text->size);
    buffer_free(text);
    return connection;
}

static void put_solve(buffer *text, const char *job_text, const char *headers)
{
    put_format(text, "POST /v1/solve HTTP/1.1\r\nHost: test\r\n%sContent-Length: %zu\r\n\r\n%s", headers,
               strlen(job_text), job_text);
}

static void receive_to_the_end(int connection)
{
    char piece[4096];
    for (ssize_t size; (size = recv(connection, piece, sizeof piece, 0)) > 0;)
        put_format(&received, "%.*s", (int)size, piece);
    close(connection);
    cr_assert(received.size);
}

Test(socket, solves_a_job)
{
    buffer text = {0};
    put_solve(&text, SMALL_JOB, "Connection: close\r\n");
    receive_to_the_end(send_text(&text));
    cr_assert_eq(strncmp(received.bytes, "HTTP/1.1 200", 12), 0, "%s", received.bytes);
    json_t *result = json_loads(strstr(received.bytes, "\r\n\r\n"), 0, NULL);
    cr_assert_lt(cabs(entry(result, "samples.y", 0) - sin(1)), 1e-12);
    json_decref(result);
}

Test(socket, answers_pipelined_requests_in_order)
{
    buffer text = {0};
    put_solve(&text, SMALL_JOB, "");
    put_solve(&text, "{", "");
    put_format(&text, "POST /nowhere HTTP/1.1\r\nHost: test\r\nContent-Length: 2\r\n\r\n{}");
    put_solve(&text, "{}", "Connection: close\r\n");
    receive_to_the_end(send_text(&text));
    const char *statuses[] = {"HTTP/1.1 200", "HTTP/1.1 400", "HTTP/1.1 404", "HTTP/1.1 422"},
               *at = received.bytes;
    for (size_t i = 0; i < 4; i++) {
        at = strstr(at, statuses[i]);
        cr_assert(at, "%s", received.bytes);
    }
}

Test(socket, stops_while_connections_are_suspended)
{
    buffer text = {0};
    put_solve(&text, ENDLESS_JOB, "");
    const int connection = send_text(&text);
    EVENTUALLY(pool_load_now(running->context.pool).running == 1);
    service_free(running);
    running = NULL;
    receive_to_the_end(connection);
    cr_assert(strstr(received.bytes, "HTTP/1.1 503") && strstr(received.bytes, "shutting down"));
}

Test(socket, requests_cut_off_at_any_byte_leave_nothing_behind)
{
    for (size_t size = 1;; size += 3) {
        buffer text = {0};
        put_solve(&text, SMALL_JOB, "");
        const bool whole = size >= text.size;
        text.size = whole ? text.size : size;
        close(send_text(&text));
        if (whole)
            break;
    }
    buffer text = {0};
    put_solve(&text, SMALL_JOB, "Connection: close\r\n");
    receive_to_the_end(send_text(&text));
    EVENTUALLY(running->context.connections == 0 && running->context.memory.used == 0);
}
