// options: native=static
// DXC looks for the first row with room, and FXC for the first column.
float4 main(int2 list[2] : LIST, int a : A, min16int b : B, uint viewport : SV_ViewportArrayIndex,
            uint instance : SV_InstanceID, float clip : SV_ClipDistance0, uint3 c : C, float2 cull : SV_CullDistance,
            min16float d : D, bool e : E, float2x3 columns : COLUMNS, float last[2] : LAST, uint primitive : SV_PrimitiveID,
            bool front : SV_IsFrontFace, uint index : SV_SampleIndex) : SV_Target {
  return list[1].y + b + d + columns._23 + front;
}
