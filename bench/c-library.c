/* Compiles shaders on one thread. Usage: c-library OPTIONS [PATH ITS_OPTIONS]... */
#include <SDL3_shadercross/shadercross_batch.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    const size_t count = (size_t)argc / 2 - 1;
    ShaderCross_Shader *shaders = calloc(count, sizeof *shaders);
    for (size_t at = 0; at < count; at++) shaders[at] = (ShaderCross_Shader){.path = argv[2 * at + 2], .options = argv[2 * at + 3]};
    const ShaderCross_Results *results = ShaderCross_CompileAll(&(ShaderCross_Batch){.shaders = shaders, .shader_count = count, .options = argv[1], .threads = 1});
    for (size_t at = 0; at < count; at++) {
        if (!ShaderCross_GetResult(results, at)->ok) return 1;
    }
    return 0;
}
