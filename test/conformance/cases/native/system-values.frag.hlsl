// options: native=static shaderModel=6.4 targets=dxil
struct Pair { float2 a; float b[2]; };

float4 main(bool front : SV_IsFrontFace, uint u : U, uint primitive : SV_PrimitiveID, uint rate : SV_ShadingRate,
            centroid float4 position : SV_Position, uint index : SV_SampleIndex, uint coverage : SV_Coverage,
            noperspective float3 flat : SV_Barycentrics1, float3 weights : SV_Barycentrics0,
            uint layer : SV_RenderTargetArrayIndex, noperspective float clip[2] : SV_ClipDistance,
            uint instance : sv_instanceid, uint view : SV_ViewID, sample float s : S, Pair pairs[2] : T,
            out min16float depth : SV_DepthGreaterEqual, out uint covered : SV_Coverage, out uint2 id : SV_Target3,
            out min16float low[2] : SV_Target1, out uint stencil : SV_StencilRef) : SV_Target {
  depth = (min16float)position.z;
  covered = coverage;
  id = view;
  low[0] = low[1] = (min16float)s;
  stencil = 1;
  return pairs[1].b[0] + clip[1];
}
