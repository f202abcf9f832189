// options: convention=native
struct Vertex { float4 position : SV_Position; };

[numthreads(1, 1, 1)] [outputtopology("triangle")]
void main(
    out vertices Vertex points[3],
    out indices uint2 triangles[1]) {} // error: invalid-stage-type
