// naga refuses a divisor with one constant zero in it, even where that component of the quotient is not used.
RWStructuredBuffer<uint2> numbers : register(u0, space1);

[numthreads(1, 1, 1)]
void main() {
  numbers[2].x = (numbers[0] / uint2(numbers[1].x | 1, 0)).x;
}
