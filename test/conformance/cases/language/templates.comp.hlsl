StructuredBuffer<int4> input : register(t0, space0);
RWStructuredBuffer<int> output : register(u0, space1);

template <int N> struct Factorial { static const int value = N * Factorial<N - 1>::value; };
template <> struct Factorial<0> { static const int value = 1; };

template <typename T> struct Traits { static const int size = 1; using Scalar = T; };
template <typename T, int N> struct Traits<vector<T, N> > { enum { size = N }; using Scalar = T; };

template <bool Condition, typename T = int> struct EnableIf {};
template <typename T> struct EnableIf<true, T> { using type = T; };
template <typename T> typename EnableIf<Traits<T>::size == 1>::type rank(T a) { return 1; }
template <typename T> typename EnableIf<Traits<T>::size != 1>::type rank(T a) { return 2; }

template <typename T, int N> T total(T values[N])
{
    T sum = 0;
    for (int i = 0; i < N; i++) sum += values[i];
    return sum;
}

template <typename T> int tag(T a) { return 10; }
template <> int tag<uint>(uint a) { return 20; }

template <typename A, typename B> static const bool same = false;
template <typename A> static const bool same<A, A> = true;

template <typename T, int N = 2> struct Stack
{
    T items[N];
    int count;
    void push(T item) { items[count++ % N] = item; }
    T top();
    T operator[](int i) { return items[i]; }
    Stack operator+(Stack other) { other.push(top()); return other; }
    template <typename U> U first() { return (U)items[0]; }
};
template <typename T, int N> T Stack<T, N>::top() { return items[(count + N - 1) % N]; }
template <typename T, int N> int capacity(Stack<T, N> stack) { return N; }

[numthreads(1, 1, 1)]
void main()
{
    int4 v = input[0];
    int values[max(2, 3)] = { v.xyz };
    Stack<int> a = (Stack<int>)0, b = (Stack<int>)0;
    a.push(v.x);
    b.push(v.y);
    Stack<int> both = a + b;
    output[0] = Factorial<5>::value;
    output[1] = Traits<int3>::size + (Traits<float2>::Scalar)2.5 * 2;
    output[2] = rank(v.x) + 10 * rank(v);
    output[3] = total(values);
    output[4] = tag(v.x) + tag((uint)v.x);
    output[5] = same<int, int> + 2 * same<int, uint>;
    output[6] = both[0] - both.top();
    output[7] = both.first<bool>() + capacity(both);
}
