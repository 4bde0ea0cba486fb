// SPDX-License-Identifier: MPL-2.0
#include "solve/null_space.h"

#include <algorithm>

namespace dagchol {
namespace {

constexpr int kNullSpaceRounds = 2;
constexpr Offset kNullVectorsPerBatch = 32;
/// A projection is repeated while it leaves less than this share of a vector. Units of very different sizes can make
/// that happen several times.
constexpr double kLittleCancellation = 0.7;
constexpr int kMostProjections = 8;

/// Returns the length that it had.
template <class Scalar>
double normalize(Scalar* vector, Index size) {
  double largest = 0;
  for (Index k = 0; k < size; ++k) largest = std::max<double>(largest, magnitude(vector[k]));
  long double sum = 0;
  for (Index k = 0; k < size; ++k) sum += std::norm(std::complex<double>(vector[k]) / largest);
  const double length = largest * std::sqrt(static_cast<double>(sum));
  for (Index k = 0; k < size; ++k) vector[k] /= static_cast<RealOf<Scalar>>(length);
  return length;
}

/// z -= A^+ A z, which leaves the free unknowns as they are.
template <class Scalar>
void removeRange(const System<Scalar>& system, Columns<Scalar> basis) {
  const Index size = system.size();
  Array<Scalar> memory(size * std::min(kNullVectorsPerBatch, basis.count));
  Array<RealOf<Scalar>> bounds(size);
  for (Offset done = 0; done < basis.count; done += kNullVectorsPerBatch) {
    const Columns<Scalar> z = basis.part(done, std::min(kNullVectorsPerBatch, basis.count - done));
    const Columns<Scalar> correction{memory.data(), size, z.count};
    std::fill(memory.begin(), memory.end(), Scalar(0));
    for (Offset r = 0; r < z.count; ++r)
      system.matrix.subtractProduct(z.column(r), correction.column(r), bounds.data());
    system.solve({correction.data, size, z.count}, correction);
    for (Offset r = 0; r < z.count; ++r) {
      std::transform(z.column(r), z.column(r) + size, correction.column(r), z.column(r), std::plus<>());
    }
  }
}

}  // namespace

// Gram-Schmidt, which combines whole vectors and so keeps their small entries accurate. Where there are many, most
// are sparse.
template <class Scalar>
void orthonormalize(Columns<Scalar> basis, Index size) {
  Array<Array<Index>> support(basis.count);
  for (Offset col = 0; col < basis.count; ++col) {
    Scalar* const vector = basis.column(col);
    normalize(vector, size);
    for (int round = 0; round < kMostProjections; ++round) {
      for (Offset other = 0; other < col; ++other) {
        const Scalar* const unit = basis.column(other);
        std::conditional_t<kIsComplex<Scalar>, std::complex<double>, double> share = 0;
        for (const Index k : support[other]) share += times(mirror(unit[k], true), vector[k]);
        for (const Index k : support[other]) vector[k] -= times(static_cast<Scalar>(share), unit[k]);
      }
      if (normalize(vector, size) > kLittleCancellation) break;
    }
    for (Index k = 0; k < size; ++k) {
      if (vector[k] != Scalar(0)) support[col].push_back(k);
    }
  }
}

template <class Scalar>
void findNullVectors(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis) {
  const Index size = system.size();
  for (Offset r = 0; r < basis.count; ++r) {
    std::fill_n(basis.column(r), size, Scalar(0));
    basis.column(r)[free[r]] = static_cast<RealOf<Scalar>>(system.scaleOf(free[r]));
  }
  removeRange(system, basis);
}

template <class Scalar>
void spanNullSpace(const System<Scalar>& system, const Array<Index>& free, Columns<Scalar> basis) {
  findNullVectors(system, free, basis);
  // Making nearly parallel vectors orthogonal magnifies their errors, so they are refined again afterwards.
  for (int round = 0; round < kNullSpaceRounds; ++round) {
    removeRange(system, basis);
    orthonormalize(basis, system.size());
  }
}

#define DAGCHOL_DEFINE(Scalar)                                                                \
  template void orthonormalize(Columns<Scalar>, Index);                                       \
  template void findNullVectors(const System<Scalar>&, const Array<Index>&, Columns<Scalar>); \
  template void spanNullSpace(const System<Scalar>&, const Array<Index>&, Columns<Scalar>);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
