StructuredBuffer<int4> input : register(t0, space0);
RWStructuredBuffer<float> output : register(u0, space1);

struct Base { int a; };
struct Derived : Base { int b; };
enum Flags { None, One, Two };

float splatOrKind(float3 a) { return 1; }
float splatOrKind(int a) { return 2; }
float truncateOrKind(float3 a) { return 3; }
float truncateOrKind(int4 a) { return 4; }
float signOrFloat(uint a) { return 5; }
float signOrFloat(float a) { return 6; }
float boolOrFloat(bool a) { return 7; }
float boolOrFloat(float a) { return 8; }
float pair(int a, float b) { return 9; }
float pair(float a, float b) { return 10; }
float family(Base a) { return 11; }
float family(int a) { return 12; }
float flags(Flags a) { return 13; }
float flags(int a) { return 14; }
float defaults(int a, int b = Two, float c = 0.5);
float defaults(int a, int b, float c) { return a + b * c; }
// An intrinsic that fits wins over a function of the same name, but not over a method.
float saturate(float a) { return 15; }
float saturate(Base a) { return 16; }
struct Clamper { float saturate(float a) { return 17; } float run(float a) { return saturate(a); } };
namespace geometry { struct Point { int x; }; float measure(Point p) { return p.x; } }

[numthreads(1, 1, 1)]
void main()
{
    int4 i = input[0];
    float4 f = i;
    Derived derived = { i.x, i.y };
    Clamper clamper;
    geometry::Point p = { i.z };
    float results[] = {
        splatOrKind(f.x), truncateOrKind(f), signOrFloat(i.x), boolOrFloat(i.x), pair(1, 1), family(derived),
        family((Base)derived), flags(One | Two), flags(One | 2), defaults(i.x & 7), defaults(1, i.y & 7),
        saturate(f.x), saturate(derived), clamper.run(f.x), measure(p),
    };
    for (int n = 0; n < 15; n++) output[n] = results[n];
}
