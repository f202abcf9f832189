/* Prints the shortest time, in milliseconds, of a new process that compiles these shaders. It starts the processes
 * itself, so that Node's fork is not counted. Usage: c-library ROUNDS THREADS OPTIONS [PATH ITS_OPTIONS]... */
#include <SDL3_shadercross/shadercross_batch.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <time.h>

static int compile(unsigned threads, const char *options, char **pairs, size_t count)
{
    ShaderCross_Shader *shaders = calloc(count, sizeof *shaders);
    for (size_t at = 0; at < count; at++) shaders[at] = (ShaderCross_Shader){.path = pairs[2 * at], .options = pairs[2 * at + 1]};
    const ShaderCross_Results *results = ShaderCross_CompileAll(&(ShaderCross_Batch){.shaders = shaders, .shader_count = count, .options = options, .threads = threads});
    for (size_t at = 0; at < count; at++) {
        if (!ShaderCross_GetResult(results, at)->ok) return 1;
    }
    return 0;
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

int main(int argc, char **argv, char **environment)
{
    int rounds = atoi(argv[1]);
    if (rounds == 0) return compile((unsigned)atoi(argv[2]), argv[3], argv + 4, (size_t)(argc - 4) / 2);
    argv[1] = "0";
    double best = 1e9;
    while (rounds--) {
        pid_t child;
        int status;
        const double start = now();
        if (posix_spawn(&child, argv[0], NULL, NULL, argv, environment) || waitpid(child, &status, 0) < 0 || status) return 1;
        const double time = now() - start;
        if (time < best) best = time;
    }
    printf("%f\n", best);
    return 0;
}
