// options: convention=native
struct Vertex { float4 position : SV_Position; };

[maxvertexcount(2)]
void main(
    point Vertex input[1],
    inout LineStream<Vertex> first,
    inout LineStream<Vertex> second) {} // error: invalid-stage-type
