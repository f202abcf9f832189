// options: native targets=spirv,dxil,dxbc
// Inputs that are separate parameters, one of which the shader changes, and appends inside a switch.
struct Output { float4 position : SV_Position; nointerpolation int2 tag : TAG; centroid float along : ALONG; };

static int appended = 0;

Output vertexAt(float4 position, float along) {
  Output o = { position + float4(0, 0, 0, 1), int2(appended, -appended), along };
  appended += 3;
  return o;
}

[maxvertexcount(5)]
void main(lineadj float4 positions[4] : SV_Position, lineadj uint kinds[4] : KIND, lineadj float2 spans[4] : SPAN,
          inout TriangleStream<Output> stream) {
  if (kinds[3] % 2) positions[2].xy *= 0.5;
  for (int i = 0; i < 4; i++) {
    switch (kinds[i] % 4) {
      case 0:
        stream.Append(vertexAt(positions[i], spans[i].x));
        break;
      case 1:
      case 2:
        stream.Append(vertexAt(positions[i] - positions[3 - i].yxzw * 0.25, spans[3 - i].y));
        break;
      default:
        stream.RestartStrip();
        break;
    }
  }
  stream.Append(vertexAt(positions[0], 9));
}
