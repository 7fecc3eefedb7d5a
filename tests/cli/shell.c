#include "cli/shell.h"

#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void write_models(void) {
    static const float corners[] = {-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0};
    test_write("square.bin", corners, sizeof corners);
    char gltf[] = "{'asset': {'version': '2.0'}, 'scene': 0, 'scenes': [{'nodes': [0, 1, 2]}],"
                  " 'nodes': [{'mesh': 0}, {'camera': 0, 'translation': [0, 0, 5]},"
                  "   {'camera': 1, 'translation': [0, 0, -5]}],"
                  " 'cameras': [{'name': 'near', 'type': 'orthographic',"
                  "     'orthographic': {'xmag': 2, 'ymag': 2, 'znear': 1, 'zfar': 10}},"
                  "   {'name': 'away', 'type': 'perspective', 'perspective': {'yfov': 1, 'znear': 1}}],"
                  " 'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, 'mode': 5, 'material': 0}]}],"
                  " 'materials': [{'name': 'red', 'pbrMetallicRoughness': {'baseColorFactor': [1, 0, 0, 1]},"
                  "   'extensions': {'KHR_materials_unlit': {}}}],"
                  " 'accessors': [{'bufferView': 0, 'componentType': 5126, 'count': 4, 'type': 'VEC3'}],"
                  " 'bufferViews': [{'buffer': 0, 'byteLength': 48}],"
                  " 'buffers': [{'uri': 'square.bin', 'byteLength': 48}]}";
    for (char *quote = strchr(gltf, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    test_write_text("square.gltf", gltf);
    test_write_text("wedge.obj",
                    "v 0 0 0\nv 3 0 0\nv 1 2 0\nv 0.5 0.5 1\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
}

pid_t shell_start(const char *command) {
    if (access(test_path("wedge.obj"), F_OK) != 0) {
        write_models();
    }
    char tests[PATH_MAX] = ""; // BUILD/tests/unit, beside BUILD/bin/limn
    cr_assert_gt(readlink("/proc/self/exe", tests, sizeof tests - 1), 0);
    const char *script =
        "PATH=${1%/*}/../bin:$PATH; cd \"$2\" && exec </dev/null >.out 2>.err && eval \"$3\"";
    const char *words[] = {"sh", "-c", script, "sh", tests, test_path(""), command, NULL};
    // Tests that were started in the background inherit an ignored SIGINT.
    (void)signal(SIGINT, SIG_DFL);
    pid_t child = 0;
    cr_assert_eq(posix_spawnp(&child, "sh", NULL, NULL, (char *const *)words, environ), 0);
    return child;
}

outcome shell_finish(pid_t child) {
    int status = 0;
    cr_assert_eq(waitpid(child, &status, 0), child);
    const outcome result = {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status),
                            test_read_text(test_path(".out")), test_read_text(test_path(".err"))};
    cr_assert(remove(test_path(".out")) == 0 && remove(test_path(".err")) == 0);
    return result;
}

outcome shell(const char *command) {
    return shell_finish(shell_start(command));
}

int open_terminal(void) {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    if (terminal < 0 || grantpt(terminal) != 0 || unlockpt(terminal) != 0) {
        skip_test("this machine has no pseudo-terminals");
    }
    (void)remove(test_path("terminal"));
    cr_assert_eq(symlink(ptsname(terminal), test_path("terminal")), 0);
    return terminal;
}

const char *assert_runs(const char *command) {
    const outcome result = shell(command);
    cr_assert(result.status == 0 && result.err[0] == '\0', "%s: exit %d: %s", command, result.status,
              result.err);
    return result.out;
}

void assert_fails(const char *command, const char *cause) {
    const outcome result = shell(command);
    cr_assert(result.status == 2 && result.out[0] == '\0', "%s: exit %d: %s", command, result.status,
              result.err);
    assert_contains(result.err, cause);
    cr_assert(strncmp(result.err, "limn: ", 6) == 0 && strcspn(result.err, "\n") + 1 == strlen(result.err),
              "%s: not one line: %s", command, result.err);
}

json_t *json_printed_by(const char *command) {
    const char *text = assert_runs(command);
    json_t *json = json_loads(text, 0, NULL);
    cr_assert_not_null(json, "not JSON: %s", text);
    return json;
}
