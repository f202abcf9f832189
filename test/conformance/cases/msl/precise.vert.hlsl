// options: dxcDxilDiffers
// DXC's DXIL gives a matrix input a register for each column, where SDL's convention gives one for each row.
// Precise arithmetic goes through functions that fast math leaves alone.
cbuffer Camera : register(b0, space1) { float4x4 projection; float4x3 model; float scale; };

struct Output { precise float4 position : SV_Position; precise float2 extra : TEXCOORD0; float2 clip : SV_ClipDistance; };

Output main(float3 position : TEXCOORD0, float2x2 frame : TEXCOORD1) {
    Output output;
    output.position = mul(mul(projection, model * scale), position) * scale;
    output.extra = mul(position.xy, frame) / scale - dot(position, position.zxy) + position.yz * position.x;
    output.clip = frame[1];
    return output;
}
