// options: convention=native targets=dxil
struct Vertex { float4 position : SV_Position; };

struct Factors {
    float edges[2] : SV_TessFactor; // error: invalid-stage-type
    float inside[2] : SV_InsideTessFactor;
};

[domain("quad")]
float4 main(Factors factors, OutputPatch<Vertex, 4> patch) : SV_Position { return patch[0].position * factors.edges[0]; }
