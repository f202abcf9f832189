// options: convention=native targets=dxil
[shader("raygeneration")] void rays() {}
[shader("compute")] [numthreads(1, 1, 1)] void clear() {} // error: unsupported-by-target
