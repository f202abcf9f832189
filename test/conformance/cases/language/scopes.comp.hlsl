StructuredBuffer<int4> input : register(t0, space0);
RWStructuredBuffer<int> output : register(u0, space1);

namespace outer { static int value = 1; namespace inner { static int value = 2; int get() { return value + outer::value; } } }
using outer::inner::get;
enum class Mode : uint { Off, On = 4, Auto };
typedef int Row[2];

struct Shape { int size; static int made; int area() { return size * size; } void grow(int by); };
int Shape::made = 3;
void Shape::grow(int by) { size += by; made++; }
struct Box : Shape { int depth; int area() { return Shape::area() * 6; } int volume() { return size * size * depth; } };

int next(int start) { static int counter = start; return counter++; }

[numthreads(1, 1, 1)]
void main()
{
    int4 v = input[0] & 15;
    Box box = { v.x, v.y };
    box.grow(2);
    const Shape fixed = { 5 };
    Row rows[] = { v, v.wz };
    int value = next(v.z);
    output[0] = get() + value;
    output[1] = box.area() + box.volume() + Shape::made;
    output[2] = next(100) + fixed.area();
    output[3] = (int)Mode::Auto + rows[2][v.x & 1];
    switch (v.w & 3)
    {
    case 0:
        int shared_by_cases;
        shared_by_cases = 1;
    case 1:
        shared_by_cases = 2;
        output[4] = shared_by_cases;
        break;
    default:
        output[4] = 9;
    }
    if (int low = v.x & 3) output[5] = low;
    int left = v.y;
    while (int step = left / 2) left -= step;
    output[6] = left;
}
