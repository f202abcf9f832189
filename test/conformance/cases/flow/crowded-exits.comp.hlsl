// So many variables meet so many exits that they are kept in memory.
RWStructuredBuffer<uint4> o : register(u0, space1);

#define TEN(F, n) F(n##0) F(n##1) F(n##2) F(n##3) F(n##4) F(n##5) F(n##6) F(n##7) F(n##8) F(n##9)
#define ALL(F) TEN(F, 1) TEN(F, 2) TEN(F, 3) TEN(F, 4) TEN(F, 5) TEN(F, 6) TEN(F, 7) TEN(F, 8)
#define MEMBER(n) uint2 f##n;
#define FILL(n) m.f##n[i & 1] = i * n; if (i + 9 == n) return true;
#define DECLARE(n) uint v##n = i + n;
#define CASE(n) case n: v##n *= 3; flag = n & 1; break;
#define BREAK(n) v##n += k + 1; corner[1].x = n; if (k * 40 + i == n) break;
#define SUM(n) sum = sum * 3 + uint4(v##n, m.f##n, 0);

struct Many { ALL(MEMBER) };
bool fill(inout Many m, uint i) { ALL(FILL) return false; }

[numthreads(64, 1, 1)] void main(uint i : SV_GroupIndex) {
    Many m = (Many)0;
    bool flag = false;
    float2x2 corner = 1;
    ALL(DECLARE)
    switch (i + 5) { ALL(CASE) }
    for (uint k = 0; k < i % 3; k++) { ALL(BREAK) }
    uint4 sum = uint4(fill(m, i), flag, corner[1]);
    ALL(SUM)
    o[i] = sum;
}
