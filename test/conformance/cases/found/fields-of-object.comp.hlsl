// o = 7 7 7 7 1 1 1 1 1 1 7 1 1 7.
// Of the arguments that lie in a method's object, only the first with an address is passed by reference. The others are copied,
// and so is an `out` parameter that is read, as it is by an assignment to a swizzle.
RWStructuredBuffer<int> o : register(u0, space1);

void set(out int part) { part = 7; }

struct Shape {
    int width, height;
    int2 size;
    int sides[2];
    int first(inout int part, inout int other) { part = 7; return width; }
    int second(inout int other, inout int part) { part = 7; return width; }
    int after_value(int other, inout int part) { part = 7; return width; }
    int after_array(int others[2], inout int part) { part = 7; return width; }
    int written(out int part) { part = 7; return width; }
    int read(out int part) { part = 6; part++; return width; }
    int passed_on(out int part) { set(part); return width; }
    int swizzled(out int2 part) { part.yx = 7; return size.x; }
};

int through_inout(inout Shape shape) { return shape.after_value(0, shape.width); }
int through_in(Shape shape) { return shape.after_value(0, shape.width); }
int second_through_inout(inout Shape shape) { return shape.second(shape.height, shape.width); }

[numthreads(1, 1, 1)]
void main() {
    { Shape shape = (Shape)1; o[0] = shape.first(shape.width, shape.height); }
    { Shape shape = (Shape)1; o[1] = shape.after_value(shape.height, shape.width); }
    { Shape shape = (Shape)1; o[2] = shape.second(shape.size.y, shape.width); }
    { Shape shape = (Shape)1; o[3] = through_inout(shape); }
    { Shape shape = (Shape)1; o[4] = shape.second(shape.height, shape.width); }
    { Shape shape = (Shape)1; o[5] = shape.second(shape.size[1], shape.width); }
    { Shape shape = (Shape)1; o[6] = shape.after_array(shape.sides, shape.width); }
    { Shape shape = (Shape)1; o[7] = through_in(shape); }
    { Shape shape = (Shape)1; o[8] = second_through_inout(shape); }
    { Shape shapes[2] = (Shape[2])1; o[9] = shapes[0].second(shapes[1].height, shapes[0].width); }
    { Shape shape = (Shape)1; o[10] = shape.written(shape.width); }
    { Shape shape = (Shape)1; o[11] = shape.read(shape.width); }
    { Shape shape = (Shape)1; o[12] = shape.swizzled(shape.size); }
    { Shape shape = (Shape)1; o[13] = shape.passed_on(shape.width); }
}
