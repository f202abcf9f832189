static float scale <string label = "Scale";> = 2; // warning: effect-syntax
BlendState opaque { BlendEnable[0] = FALSE; }; // warning: effect-syntax
technique11 Draw { pass First {} } // warning: effect-syntax

float4 main() : SV_Target { return 0; }
