static int *pointer; // error: not-hlsl
void swap(int &a, int &b) {} // error: not-hlsl
void log(int level, ...) {} // error: not-hlsl
union Bits { int i; float f; }; // error: reserved-word

struct Counter {
    int count;
    Counter() { count = 0; } // error: not-hlsl
    void operator+=(int step) { count += step; } // error: not-hlsl
};

Counter operator-(Counter a) { return a; } // error: not-hlsl

void jump() {
    goto end; // error: reserved-word
    int a = static_cast<int>(1.5); // error: reserved-word
}

float4 main() : SV_Target { return 0; }
