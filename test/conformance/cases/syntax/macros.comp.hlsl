RWStructuredBuffer<int> results : register(u0, space1);

#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)
#define FOURTH(a, b, c, d, ...) d
#define COUNT(...) FOURTH(__VA_ARGS__, 3, 2, 1, 0)
#define SUM1(a) (a)
#define SUM2(a, b) (a + b)
#define SUM3(a, b, c) (a + b + c)
#define SUM(...) JOIN(SUM, COUNT(__VA_ARGS__))(__VA_ARGS__)
#define CALL(function, ...) function(1, ##__VA_ARGS__)
#define EACH(apply) apply(2) apply(3) apply(5)
#define TIMES(factor) *factor

int scaled(int value, int factor = 7) { return value * factor; }

[numthreads(1, 1, 1)]
void main() {
    int bias = results[0] & 15;
#define bias (bias + 100)
    results[1] = SUM(bias) + SUM(1, 2) * SUM(3, 4, 5);
    results[2] = CALL(scaled) + CALL(scaled, bias);
    results[3] = 1 EACH(TIMES);
    results[4] = __COUNTER__ + 10 * __COUNTER__ + 100 * __COUNTER__;
#line 700
    results[5] = __LINE__;
#if __SHADER_TARGET_STAGE == __SHADER_STAGE_COMPUTE && -1 > 0u && !__has_include("absent.hlsli")
    results[6] = __HLSL_VERSION;
#else
    results[6] = -1;
#endif
    results[7] = 12\
34;
}
