// Matrices of C columns and R rows.
namespace metal {
template <class T, int C, int R = C> struct matrix {
  vec<T, R> columns[C];

  matrix() = default;
  template <class... Columns> requires(sizeof...(Columns) == C) matrix(Columns... given) : columns{given...} {}
  matrix(const matrix&) = default;
  // Lane by lane, so that the padding of a column keeps its bytes, as in the reference.
  matrix& operator=(matrix other) { for (int column = 0; column < C; column++) __EACH(R) columns[column].lanes[i] = other.columns[column].lanes[i]; return *this; }
  vec<T, R>& operator[](long index) { return columns[index]; }
  const vec<T, R>& operator[](long index) const { return columns[index]; }
};

#define __MATRIX template <class T, int C, int R>
__MATRIX matrix<T, R, C> transpose(matrix<T, C, R> m) {
  matrix<T, R, C> result;
  for (int row = 0; row < R; row++) __EACH(C) result.columns[row].lanes[i] = m.columns[i].lanes[row];
  return result;
}
__MATRIX vec<T, R> operator*(matrix<T, C, R> m, vec<T, C> v) {
  vec<T, R> result = T(0);
  for (int row = 0; row < R; row++) __EACH(C) result.lanes[row] += m.columns[i].lanes[row] * v.lanes[i];
  return result;
}
__MATRIX vec<T, C> operator*(vec<T, R> v, matrix<T, C, R> m) { return transpose(m) * v; }
__MATRIX matrix<T, C, R> operator*(matrix<T, C, R> m, T factor) {
  __EACH(C) m[i] *= factor;
  return m;
}
template <class T, int K, int C, int R> matrix<T, C, R> operator*(matrix<T, K, R> a, matrix<T, C, K> b) {
  matrix<T, C, R> result;
  __EACH(C) result[i] = a * b[i];
  return result;
}

template <class T, int N> T determinant(matrix<T, N, N> m) {
  if constexpr (N == 2) return m[0][0] * m[1][1] - m[1][0] * m[0][1];
  else {
    T sum = 0;
    for (int dropped = 0; dropped < N; dropped++) {
      matrix<T, N - 1, N - 1> minor;
      for (int row = 0; row < N - 1; row++) __EACH(N - 1) minor[i][row] = m[i + (i >= dropped)][row + 1];
      sum += (dropped % 2 ? -m[dropped][0] : m[dropped][0]) * determinant(minor);
    }
    return sum;
  }
}

#define __MATRIX_ROWS(T, C) typedef matrix<T, C, 2> T##C##x2; typedef matrix<T, C, 3> T##C##x3; typedef matrix<T, C, 4> T##C##x4;
#define __MATRIX_NAMES(T) __MATRIX_ROWS(T, 2) __MATRIX_ROWS(T, 3) __MATRIX_ROWS(T, 4)
__MATRIX_NAMES(half) __MATRIX_NAMES(float)
}
