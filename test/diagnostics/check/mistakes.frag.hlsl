#define CHECK(a, b) a == b
static const float HALF = 0.5;
static int calls;
Buffer<float> numbers;
struct Pair { int a; float b; };

int next() { return ++calls; }
int twice(int i) { return 2 * i; }
int rounded() { return 1.5; } // warning: literal-conversion

float3 commas(float3 v) {
    float3 orange = (1, 0.5, 0); // warning: comma-expression
    float larger = (v.x, v.y); // warning: comma-expression
    v *= (1, 2, 3); // warning: comma-expression
    v.xy = (sin(v.x), cos(v.x)); // warning: comma-expression
    v.xy += (twice(1), twice(2)); // warning: comma-expression
    v.x = (v.y += 1, v.z);
    v.x += (next(), v.y);
    v.x++, v.y++;
    v += (1, 1, 1);
    for (int i = 0, j = 4; i < j; i++, j--) v += ((void)i, j);
    return v * orange * larger;
}

int conditions(int a, int b) {
    if (a = 1) b++; // warning: assignment-as-condition
    if ((a) = (b)) b++; // warning: assignment-as-condition
    if (a |= 1) b++; // warning: assignment-as-condition
    while (a = b - 1) b--; // warning: assignment-as-condition
    for (; a = b - 1;) b--; // warning: assignment-as-condition
    do b--; while (a = b); // warning: assignment-as-condition
    if ((a = b)) b++;
    if ((a = b) != 0) b++;
    if (a -= 1) b++;
    if (int c = a) b += c;
    switch (a = b) { case 1: b++; }
    return b;
}

int comparisons(int a) {
    a == 2; // warning: unused-comparison
    a < 2; // warning: unused-comparison
    for (a == 0; a < 4; a++) {} // warning: unused-comparison
    (void)(a == 2);
    CHECK(a, 2);
    return a;
}

float literals(uint u) {
    int steps = 2.5; // warning: literal-conversion
    steps = -2.5f; // warning: literal-conversion
    steps = 1e20; // warning: literal-conversion
    steps = 5000000000; // warning: literal-conversion
    steps = u ? 1.5 : 2; // warning: literal-conversion
    steps = twice(0.5); // warning: literal-conversion
    int2 both = 0.5; // warning: literal-conversion
    both = int2(1, 0.5); // warning: literal-conversion
    Pair wrong = { 0.5, 1 }; // warning: literal-conversion
    float number = numbers[1.5]; // warning: literal-conversion
    bool flag = 0.5; // warning: literal-conversion
    Pair right = { 1, 0.5 };
    steps = 2.0;
    steps = (int)2.5 + int(2.5);
    steps = HALF;
    steps = 0xffffffff;
    steps = -2147483648.0;
    steps *= 2.5;
    u = -1;
    flag = 2;
    return max(steps, 0.5);
}

float4 main(float3 v : V) : SV_Target { return float4(commas(v), literals(conditions(comparisons(v.x), v.y))); }
