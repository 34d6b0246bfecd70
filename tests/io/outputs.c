/* Where the writers put a file, and what they leave alone. */
#define _POSIX_C_SOURCE 200809L
#include "io/scratch.h"
#include "support/check.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool holds(const char *path, const char *expected)
{
    size_t length;
    return strcmp(contents_of(path, &length), expected) == 0;
}

/* Writes to the path between two lines of a log that is open on that descriptor. */
static void check_log_survives(int fd, const char *path)
{
    int replaces = -1;
    const bool written =
        write(fd, "before\n", 7) == 7 && krc_file_check_output(path, &replaces) == KRC_OK &&
        krc_file_write_text(path, "x\n", 2) == KRC_OK && write(fd, "after\n", 6) == 6;
    CHECK(written && replaces == 0 && holds(scratch_path(""), "before\nx\nafter\n"), "%s", path);
    CHECK(ftruncate(fd, 0) == 0 && lseek(fd, 0, SEEK_SET) == 0, "the log is emptied");
}

TEST_ONCE(a_redirected_stream_keeps_its_log_under_any_name)
{
    const int log = open(scratch_path(""), O_WRONLY | O_CREAT | O_TRUNC, 0600);
    const int error_stream = dup(STDERR_FILENO);
    if (!CHECK(log >= 0 && error_stream >= 0, "a log"))
        return;
    char link[32];
    snprintf(link, sizeof link, "/dev/fd/%d", log);
    check_log_survives(log, link);

    dup2(log, STDERR_FILENO);
    close(log);
    check_log_survives(STDERR_FILENO, "/dev/stderr");
    check_log_survives(STDERR_FILENO, "/dev/fd/2");
    check_log_survives(STDERR_FILENO, scratch_path(""));
    dup2(error_stream, STDERR_FILENO);
    close(error_stream);
    remove(scratch_path(""));
}

TEST_ONCE(a_file_that_is_merely_open_is_replaced)
{
    const char *path = saved("old and long\n", 13);
    const int fd = open(path, O_RDWR);
    CHECK(krc_file_write_text(path, "new\n", 4) == KRC_OK && holds(path, "new\n"), "replaced");
    close(fd);
    remove(path);
}

TEST_ONCE(the_check_of_an_output_changes_nothing)
{
    int replaces = -1;
    CHECK(krc_file_check_output(scratch_path(""), &replaces) == KRC_OK && replaces == 0 &&
              access(scratch_path(""), F_OK) != 0,
          "a new file");
    CHECK(krc_file_check_output(saved("old\n", 4), &replaces) == KRC_OK && replaces == 1 &&
              holds(scratch_path(""), "old\n") && access(scratch_path(".0.part"), F_OK) != 0,
          "an old file");
    remove(scratch_path(""));
    CHECK(mkfifo(scratch_path(""), 0600) == 0 &&
              krc_file_check_output(scratch_path(""), &replaces) == KRC_OK && replaces == 0,
          "a pipe with no reader yet");
    remove(scratch_path(""));
    CHECK(krc_file_check_output(".", NULL) == KRC_FILE_UNWRITABLE && errno == EISDIR, "a folder");
    CHECK(krc_file_check_output("no/such/folder", NULL) == KRC_FILE_UNWRITABLE && errno == ENOENT,
          "no folder");
    CHECK(krc_file_check_output("", NULL) == KRC_FILE_UNWRITABLE, "no name");
}

/* The superuser may write anywhere, so the check runs as nobody. */
TEST_ONCE(a_writable_file_in_a_locked_folder_is_found_unwritable)
{
    enum { NOBODY = 65534 };
    const uid_t user = geteuid();
    CHECK(mkdir(scratch_path(""), 0755) == 0 &&
              krc_file_write_text(scratch_path("/x"), "old\n", 4) == KRC_OK &&
              chmod(scratch_path("/x"), 0666) == 0 && chmod(scratch_path(""), 0555) == 0,
          "a locked folder");
    if (user == 0 && seteuid(NOBODY) != 0) {
        skip("the superuser cannot be locked out");
    } else {
        CHECK(krc_file_check_output(scratch_path("/x"), NULL) == KRC_FILE_UNWRITABLE &&
                  errno == EACCES,
              "%s", strerror(errno));
        CHECK(seteuid(user) == 0, "the user is restored");
    }
    chmod(scratch_path(""), 0755);
    remove(scratch_path("/x"));
    remove(scratch_path(""));
}
