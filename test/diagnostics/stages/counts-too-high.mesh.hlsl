// options: convention=native targets=spirv
struct Vertex { float4 position : SV_Position; };

[numthreads(2, 1, 1)] [outputtopology("line")]
void main(uint thread : SV_GroupIndex, out vertices Vertex points[2], out indices uint2 lines[1]) {
    SetMeshOutputCounts(2, 2); // error: unsupported-by-target
    points[thread].position = 1;
    lines[0] = uint2(0, 1);
}
