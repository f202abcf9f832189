// options: convention=native
export float twice(float x) { return 2 * x; } // error: unsupported
TriangleHitGroup incomplete = { "hit" }; // error: invalid-initializer
TriangleHitGroup numbered = { "", 1 }; // error: invalid-initializer
StateObjectConfig flags = { 0x100 }; // error: invalid-constant

[shader("raygeneration")] void rays() {}
