struct Vertex { float4 position : SV_Position; };

[maxvertexcount(1)]
void main(point Vertex input[1], inout PointStream<Vertex> stream) { stream.Append(input[0]); } // error: unsupported
