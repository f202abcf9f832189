// options: dxcDxilDiffers
// o = 0 1 -1 1 0 15. A remainder has the sign of its left operand, and is smaller than its right one.
// DXC's DXIL leaves `%` to the driver, and the one that runs these cases misses that range.
RWStructuredBuffer<int> o : register(u0, space1);

bool misses(float remainder, float left, float right) { return remainder * sign(left) < 0 || abs(remainder) >= abs(right); }

[numthreads(1, 1, 1)] void main(uint3 id : SV_GroupThreadID) {
    int count = 0;
    for (int i = 1; i < 200; i++) {
        float right = (i % 2 ? 0.1 : -0.7) * (1 + i % 13), left = (i % 3 ? i : -i) * (i % 5 ? 0.7 : 1e7) + id.x;
        float2 both = float2(left, -left) % right;
        count += misses(fmod(left, right), left, right) + misses(both.x, left, right) + misses(both.y, -left, right);
    }
    o[0] = count;
    o[1] = (7.0 + id.x) % 3.0;
    o[2] = fmod(id.x - 7.5, 3.0);
    o[3] = fmod(id.x + 7.5, -3.0);
    o[4] = (6.0 + id.x) % 3.0;
    o[5] = 10 * fmod(id.x + 5.5, 2);
}
