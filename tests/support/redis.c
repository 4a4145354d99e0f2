#include "tests/support/redis.h"

#include <arpa/inet.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static struct sockaddr_in loopback(int port)
{
    return (struct sockaddr_in){
        .sin_family = AF_INET, .sin_port = htons((uint16_t)port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

static int new_socket(void)
{
    const int descriptor = socket(AF_INET, SOCK_STREAM, 0);
    if (descriptor < 0)
        abort();
    return descriptor;
}

static int free_port(void)
{
    struct sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;
    const int probe = new_socket();
    if (bind(probe, (struct sockaddr *)&address, size) ||
        getsockname(probe, (struct sockaddr *)&address, &size))
        abort();
    close(probe);
    return ntohs(address.sin_port);
}

int connect_to_port(int port)
{
    const struct sockaddr_in address = loopback(port);
    const int connection = new_socket();
    if (connect(connection, (const struct sockaddr *)&address, sizeof address) == 0)
        return connection;
    close(connection);
    return -1;
}

redis_server redis_start(void)
{
    redis_server server = {.port = free_port()};
    char port[12];
    (void)snprintf(port, sizeof port, "%d", server.port);
    (void)snprintf(server.url, sizeof server.url, "redis://127.0.0.1:%s", port);
    server.process = fork();
    if (server.process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        execlp("redis-server", "redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir",
               "/", "--logfile", "/dev/null", (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    for (int tries = 0; tries < 6000 && waitpid(server.process, NULL, WNOHANG) == 0; tries++) {
        const int connection = connect_to_port(server.port);
        if (connection >= 0) {
            close(connection);
            return server;
        }
        usleep(10000);
    }
    (void)fputs("redis-server did not start; is it installed?\n", stderr);
    abort();
}

void redis_stop(redis_server *server)
{
    if (server->process > 0 && kill(server->process, SIGKILL) == 0)
        waitpid(server->process, NULL, 0);
    server->process = 0;
}
