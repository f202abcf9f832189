// o = 4 4 2 12 1 11 11 7 50 8 50 3 4.
// An out or inout argument is copied in and out, from left to right, so it aliases nothing.
RWStructuredBuffer<int> o : register(u0, space1);
RWStructuredBuffer<int> cells : register(u1, space1);
static int total;
groupshared int tile[2];

int second(inout int a, inout int b) { a += 10; return b; }
void backwards(out int a, out int b) { b = 2; a = 1; }
void mixed(inout float a, inout int b) { a += 1; b += 10; }
void rows(inout int a[2], inout int b[2]) { a[0] += 1; b[0] += 10; }
void reset() { total = 100; }
void bump(inout int v) { reset(); v += 1; }
void relay(inout int v) { bump(v); }
int peekTile(inout int v) { v = 50; return tile[0]; }
int peekBuffer(inout int v, RWStructuredBuffer<int> buffer) { v = 50; return buffer[0]; }

struct Counter { int count; int step(); };
static Counter counter;
int peekCounter(inout int v) { v += 1; return counter.count; }
int Counter::step() { return peekCounter(count); }

[numthreads(1, 1, 1)]
void main(uint3 group : SV_GroupID, uint zero : SV_GroupIndex)
{
    if (any(group)) return;
    int x = 4;
    o[0] = second(x, x);
    o[1] = x;
    backwards(x, x);
    o[2] = x;
    mixed(x, x);
    o[3] = x;
    int pair[2] = { 1, 2 };
    o[4] = second(pair[zero], pair[0]);
    rows(pair, pair);
    o[5] = pair[0];
    total = 10;
    relay(total);
    o[6] = total;
    tile[0] = 7;
    o[7] = peekTile(tile[zero]);
    o[8] = tile[0];
    cells[0] = 8;
    o[9] = peekBuffer(cells[zero], cells);
    o[10] = cells[0];
    counter.count = 3;
    o[11] = counter.step();
    o[12] = counter.count;
}
