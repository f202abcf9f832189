template <int N> struct Deeper { static const int value = Deeper<N + 1>::value; }; // error: limit-exceeded
static const int bottom = Deeper<0>::value;

[numthreads(1, 1, 1)]
void main() {}
