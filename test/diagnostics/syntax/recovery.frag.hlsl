struct Light {
    float3 direction // error: syntax
    float power;
};

float shade(Light light) {
    float a = (light.power + ; // error: syntax
    for (int i = 0; i < ; ++i) { a += i; } // error: syntax
    float weights[] = { 1 2 }; // error: syntax
    return a
        @ 2; // error: invalid-character
}

float4 main() : SV_Target { return 0; }
