/* Prints what ID3D12ShaderReflection, from Microsoft's dxcompiler.dll, says about DXIL containers.
 *
 * Each line of stdin is a container's path. Each answer is some lines of text, then an empty one.
 */
#define COBJMACROS
#define INITGUID
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include <d3d12shader.h>

enum { UTILS_CREATE_REFLECTION = 13 };
static const GUID UTILS = {0x6245d6af, 0x66e0, 0x48fd, {0x80, 0xb4, 0x4d, 0x27, 0x17, 0x96, 0x74, 0x8c}};
static const GUID I_UTILS = {0x4605c4cb, 0x2019, 0x492a, {0xad, 0xa4, 0x65, 0xf2, 0x0b, 0xb7, 0xd6, 0x7f}};
#define CALL(object, method, ...) (object)->lpVtbl->method(object, ##__VA_ARGS__)

typedef struct { char *data; size_t size; UINT encoding; } Buffer;

static void print_type(ID3D12ShaderReflectionType *type, const char *path) {
  D3D12_SHADER_TYPE_DESC it = {0};
  CALL(type, GetDesc, &it);
  printf("type %s: %s class=%d type=%d rows=%u columns=%u elements=%u members=%u offset=%u\n", path,
         it.Name ? it.Name : "", it.Class, it.Type, it.Rows, it.Columns, it.Elements, it.Members, it.Offset);
  for (UINT i = 0; i < it.Members; i++) {
    char member[1024];
    snprintf(member, sizeof member, "%s.%s", path, CALL(type, GetMemberTypeName, i));
    print_type(CALL(type, GetMemberTypeByIndex, i), member);
  }
}

static void print_buffer(ID3D12ShaderReflectionConstantBuffer *buffer) {
  D3D12_SHADER_BUFFER_DESC whole = {0};
  CALL(buffer, GetDesc, &whole);
  printf("buffer %s: type=%d variables=%u size=%u\n", whole.Name, whole.Type, whole.Variables, whole.Size);
  for (UINT i = 0; i < whole.Variables; i++) {
    ID3D12ShaderReflectionVariable *variable = CALL(buffer, GetVariableByIndex, i);
    D3D12_SHADER_VARIABLE_DESC it = {0};
    char path[1024];
    CALL(variable, GetDesc, &it);
    snprintf(path, sizeof path, "%s/%s", whole.Name, it.Name);
    printf("variable %s: offset=%u size=%u flags=%u\n", path, it.StartOffset, it.Size, it.uFlags);
    print_type(CALL(variable, GetType), path);
  }
}

static void print_parameter(const char *kind, D3D12_SIGNATURE_PARAMETER_DESC *it) {
  printf("%s %s%u: register=%d system=%d type=%d mask=%u readWrite=%u precision=%d\n", kind, it->SemanticName,
         it->SemanticIndex, it->Register, it->SystemValueType, it->ComponentType, it->Mask, it->ReadWriteMask,
         it->MinPrecision);
}

static void print_shader(ID3D12ShaderReflection *shader) {
  D3D12_SHADER_DESC whole;
  D3D12_SIGNATURE_PARAMETER_DESC parameter;
  UINT x, y, z;
  CALL(shader, GetDesc, &whole);
  CALL(shader, GetThreadGroupSize, &x, &y, &z);
  printf("shader: version=%x threads=%u,%u,%u requires=%llx\n", whole.Version, x, y, z, CALL(shader, GetRequiresFlags));
  printf("arithmetic: all=%u float=%u int=%u uint=%u branches=%u arrayBytes=%u arrayAccesses=%u\n",
         whole.InstructionCount, whole.FloatInstructionCount, whole.IntInstructionCount, whole.UintInstructionCount,
         whole.DynamicFlowControlCount, whole.TempArrayCount, whole.ArrayInstructionCount);
  printf("accesses: sample=%u load=%u compare=%u bias=%u gradient=%u store=%u barrier=%u atomic=%u\n",
         whole.TextureNormalInstructions, whole.TextureLoadInstructions, whole.TextureCompInstructions,
         whole.TextureBiasInstructions, whole.TextureGradientInstructions, whole.cTextureStoreInstructions,
         whole.cBarrierInstructions, whole.cInterlockedInstructions);
  for (UINT i = 0; i < whole.InputParameters; i++)
    if (SUCCEEDED(CALL(shader, GetInputParameterDesc, i, &parameter))) print_parameter("input", &parameter);
  for (UINT i = 0; i < whole.OutputParameters; i++)
    if (SUCCEEDED(CALL(shader, GetOutputParameterDesc, i, &parameter))) print_parameter("output", &parameter);
  for (UINT i = 0; i < whole.BoundResources; i++) {
    D3D12_SHADER_INPUT_BIND_DESC it = {0};
    CALL(shader, GetResourceBindingDesc, i, &it);
    printf("resource %s: type=%d register=%u count=%u space=%u flags=%u returns=%d dimension=%d samples=%d id=%u\n",
           it.Name, it.Type, it.BindPoint, it.BindCount, it.Space, it.uFlags, it.ReturnType, it.Dimension,
           it.NumSamples, it.uID);
  }
  for (UINT i = 0; i < whole.ConstantBuffers; i++) print_buffer(CALL(shader, GetConstantBufferByIndex, i));
}

static void reflect(void *utils, const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) { puts("error: cannot read the input"); return; }
  size_t size = _filelength(_fileno(file));
  Buffer input = {malloc(size), size, 0};
  fread(input.data, 1, size, file);
  fclose(file);
  ID3D12ShaderReflection *shader = NULL;
  HRESULT (*create)(void *, Buffer *, const GUID *, void *) = (*(void ***)utils)[UTILS_CREATE_REFLECTION];
  HRESULT status = create(utils, &input, &IID_ID3D12ShaderReflection, &shader);
  if (FAILED(status)) printf("error: CreateReflection gives %lx\n", status);
  else { print_shader(shader); CALL(shader, Release); }
  free(input.data);
}

int main(void) {
  HRESULT (*create)(const GUID *, const GUID *, void **) =
      (void *)GetProcAddress(LoadLibraryA("dxcompiler.dll"), "DxcCreateInstance");
  void *utils = NULL;
  if (!create || FAILED(create(&UTILS, &I_UTILS, &utils))) { fputs("cannot load dxcompiler.dll\n", stderr); return 2; }
  _setmode(_fileno(stdout), _O_BINARY);
  static char path[4096];
  while (fgets(path, sizeof path, stdin)) {
    path[strcspn(path, "\r\n")] = 0;
    reflect(utils, path);
    puts("");
  }
  return 0;
}
