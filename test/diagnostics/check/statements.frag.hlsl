void nothing() { return 1; } // error: invalid-return

float4 main(float4 color : TEXCOORD0) : SV_Target
{
    if (color) discard; // error: invalid-condition
    switch ((int)color.x)
    {
    case 1:
    case 2 - 1: // error: duplicate-case
        continue; // error: misplaced-statement
    }
    break; // error: misplaced-statement
    return; // error: invalid-return
}
