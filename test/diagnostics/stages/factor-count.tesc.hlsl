// options: convention=native targets=dxil
struct Vertex { float4 position : SV_Position; };

struct Factors {
    float edges[4] : SV_TessFactor; // error: invalid-stage-type
    float inside : SV_InsideTessFactor;
};
Factors factors() { return (Factors)1; }

[domain("tri")] [partitioning("integer")] [outputtopology("triangle_cw")] [outputcontrolpoints(3)] [patchconstantfunc("factors")]
Vertex main(InputPatch<Vertex, 3> patch) { return patch[0]; }
