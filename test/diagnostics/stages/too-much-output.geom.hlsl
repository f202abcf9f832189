// options: convention=native targets=dxil
struct Vertex { float4 position : SV_Position; };

[maxvertexcount(257)]
void main(point Vertex input[1], inout PointStream<Vertex> stream) { stream.Append(input[0]); } // error: unsupported-by-target
