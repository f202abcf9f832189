#include "shape.hlsli"

cbuffer Look { float stripeShade; };

float4 main(Fragment fragment) : SV_Target0
{
#ifdef ROUND
    if (length(fragment.corner * 2 - 1) > 1) discard;
#endif
    bool isShaded = uint(fragment.corner.y * STRIPES) % 2;
    return float4(fragment.color * (isShaded ? stripeShade : 1), 1);
}
