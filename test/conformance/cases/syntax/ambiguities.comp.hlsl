RWStructuredBuffer<float> results : register(u0, space1);

namespace units {
    typedef int Steps;
    template <int N> float shifted(float value) { return value + N; }
}

template <typename T> struct Box { T value; };

float castOrSubtract(float x) {
    using namespace units;
    float cast = (Steps) - x;
    float Steps = 8;
    return cast + ((Steps) - x);
}

[numthreads(1, 1, 1)]
void main() {
    float sample = clamp(results[0], -50, 50), center = 2, vector = 3, shifted = 4;
    results[1] = castOrSubtract(sample);
    results[2] = units::shifted<(4 > 3) + (8 >> 1)>(sample);
    results[3] = shifted < center == sample > (vector);
    Box<Box<float2> > nested;
    nested.value.value = 1.xx + 0.5.rr;
    results[4] = nested.value.value.y + 0x1.8p1 + 017 + 0b11 + .5e1f;
    if (int whole = sample) results[5] = whole; else if (center) results[5] = -1; else results[5] = -2;
    switch (int(center)) case 2: results[6] = 1;
}
