// options: hlslVersion=2018
template <typename T> T twice(T x) { return x + x; } // error: needs-hlsl-2021

struct Flags {
    uint low : 4; // error: needs-hlsl-2021
    uint operator[](uint bit) { return low >> bit; } // error: needs-hlsl-2021
};

float4 main() : SV_Target { return 0; }
