/* The process side of daemon.h. */
#include "tests/support/daemon.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *binary(void)
{
    return getenv("GOAPD") ? getenv("GOAPD") : "build/goapd";
}

Outcome shell(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *command = string_vformat(test_arena(), format, arguments);
    va_end(arguments);
    FILE *pipe = popen(
        TEXT("binary=$(realpath '%s'); goapd() { \"$binary\" \"$@\"; }; { %s\n} 2>&1 </dev/null",
             binary(), command),
        "r");
    Buffer output = {.arena = test_arena()};
    for (int c; pipe && (c = fgetc(pipe)) != EOF;) {
        buffer_add_char(&output, (char)c);
    }
    int status = pipe ? pclose(pipe) : -1;
    return (Outcome){WIFEXITED(status) ? WEXITSTATUS(status) : -1, buffer_text(&output).data};
}

static void remove_folder(void *folder)
{
    shell("rm -rf '%s'", (const char *)folder);
}

const char *test_folder(void)
{
    char *folder =
        (char *)TEXT("%s/goapd-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    arena_defer(test_arena(), remove_folder, folder);
    return folder;
}

const char *test_write_file(const char *folder, const char *name, Text bytes)
{
    const char *path = TEXT("%s/%s", folder, name);
    shell("mkdir -p \"$(dirname '%s')\"", path);
    FILE *file = fopen(path, "wb");
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(fwrite(bytes.data, 1, bytes.length, file), bytes.length);
    fclose(file);
    return path;
}

static void administer(const char *sql)
{
    Outcome outcome = shell("psql -Xq \"$GOAPD_TEST_POSTGRES/postgres\" -c '%s'", sql);
    ck_assert_msg(outcome.status == 0, "%s: %.1000s", sql, outcome.output);
}

static void drop_database(void *name)
{
    administer(TEXT("DROP DATABASE \"%s\" WITH (FORCE)", (const char *)name));
}

const char *test_database(const char *folder)
{
    const char *server = getenv("GOAPD_TEST_POSTGRES");
    if (!server) {
        return TEXT("%s/goapd.db", folder);
    }
    char *name = (char *)TEXT("%s", strrchr(folder, '/') + 1);
    administer(TEXT("CREATE DATABASE \"%s\"", name));
    arena_defer(test_arena(), drop_database, name);
    return TEXT("%s/%s", server, name);
}

static void stop_if_running(void *daemon)
{
    if (((Daemon *)daemon)->pid > 0) {
        daemon_stop(daemon);
    }
}

Daemon *daemon_create(const char *options)
{
    Daemon *daemon = arena_new(test_arena(), Daemon);
    daemon->folder = test_folder();
    daemon->database = test_database(daemon->folder);
    daemon->log_path = TEXT("%s/log", daemon->folder);
    daemon->options = options;
    arena_defer(test_arena(), stop_if_running, daemon);
    return daemon;
}

void daemon_launch(Daemon *daemon)
{
    const char *command = TEXT("%s\nexec '%s' serve --port 0 --db '%s' %s 2>>'%s'",
                               daemon->prelude ? daemon->prelude : "", binary(), daemon->database,
                               daemon->options, daemon->log_path);
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    daemon->pid = fork();
    if (daemon->pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        dup2(ends[1], STDOUT_FILENO);
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(EXIT_FAILURE);
    }
    close(ends[1]);
    const char *line = socket_read_until(ends[0], "\n");
    close(ends[0]);
    ck_assert_msg(text_starts_with(text_of(line), "listening on "), "goapd did not start: %.1500s",
                  test_read_file(daemon->log_path).data);
    daemon->url = text_copy(test_arena(), text_trim(text_of(line + strlen("listening on ")))).data;
    daemon->port = (int)strtol(strrchr(line, ':') + 1, NULL, 10);
}

Daemon *daemon_start(const char *options)
{
    Daemon *daemon = daemon_create(options);
    daemon_launch(daemon);
    return daemon;
}

static int end_with(Daemon *daemon, int signal_number)
{
    int status;
    kill(daemon->pid, signal_number);
    waitpid(daemon->pid, &status, 0);
    daemon->pid = 0;
    return status;
}

void daemon_kill(Daemon *daemon)
{
    int status = end_with(daemon, SIGKILL);
    ck_assert_msg(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL,
                  "goapd had ended by itself: %.2000s",
                  shell("grep -v '^{' '%s'", daemon->log_path).output);
}

void daemon_stop(Daemon *daemon)
{
    int status = end_with(daemon, SIGTERM);
    ck_assert_msg(status == 0, "goapd ended with status %d: %.2000s", status,
                  shell("grep -v '^{' '%s'", daemon->log_path).output);
}
