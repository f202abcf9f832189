// options: convention=native targets=dxil
LocalRootSignature local = { "CBV(t0)" }; // error: invalid-root-signature
[shader("raygeneration")] void rays() {}
