#pragma optimize(off) // warning: ignored-pragma
#pragma warning(silence : 3206) // warning: ignored-pragma
#pragma dxc diagnostic ignore "-Wconversion" // warning: ignored-pragma
#pragma warning(disable : 3556 3557 3571)
#pragma dxc diagnostic ignored "-Wambig-lit-shift"
#pragma clang diagnostic ignored "-Wunused-variable"
#pragma pack_matrix(row_major)
#pragma region Types
struct [packed] A { float a; }; // warning: ineffective-attribute
[packed] struct B { float b; }; // warning: ineffective-attribute
[inline] namespace N {} // warning: ineffective-attribute
struct [raypayload] Payload { float p; };
#pragma endregion

[noinline] float reached(float x) { return x; } // warning: ineffective-attribute
[noinline] float unreached(float x) { return x; }
[numthreads(1, 1, 1)] void otherEntry() {}

[earlydepthstencil]
[maxvertexcount(3)] // warning: ineffective-attribute
[clipplanes(1)] // warning: ineffective-attribute
[shader("pixel")]
float4 main(float4 v : V, uint n : N) : SV_Target {
    [unroll] { v *= 2; } // warning: ineffective-attribute
    [flatten] switch (n) { case 1: v++; } // warning: ineffective-attribute
    [forcecase] if (n) v++; // warning: ineffective-attribute
    [unroll(2)] for (uint i = 0; i < min(n, 4); i++) v *= v; // warning: ineffective-attribute
    [unroll(2)] for (uint k = 0; k < 3; k++) v *= v; // warning: ineffective-attribute
    [unroll(2)] for (uint m = 4; m < 8; m += 2) v *= v;
    [unroll(2)] for (uint j = 0; j < 2; j++) v *= v;
    [forcecase] switch (n) { case 2: v++; }
    [branch] switch (n) { case 3: v++; }
    [allow_uav_condition] [fastopt] while (v.x < 1) v++;
    return reached(v.x);
}
