// SPDX-License-Identifier: MPL-2.0
#include "solve/krylov.h"

#include <array>
#include <random>

#include "solve/conjugate_gradients.h"
#include "solve/minimal_residuals.h"

namespace dagchol {
namespace {

/// Beside those of the method: the residual, M^-1 times it, and its allowance or the solution.
constexpr Offset kCommonVectors = 3;
/// The probe has about 1 along every direction. This is what may be left of it, and so the chance that a direction of
/// another sign goes unseen.
constexpr double kVanished = 1e-4;
/// The steps that the probe may take. A solve takes about twice as many.
constexpr int kMostProbeSteps = 12;
constexpr int kMostSteps = 40;
/// The probe's solution may be as long as this power of the rounding unit.
constexpr double kLongestExponent = -0.7;
/// In rounding units: what the recurrence aims at, if there is no target.
constexpr double kAim = 4;
/// Rows whose terms are below this share of the largest row's are left to refinement.
constexpr double kSmallRow = 1e-3;

/// What each row of a residual may keep, from |A||x| for the first x.
template <class Scalar>
void findAllowance(const System<Scalar>& system, double aim, const RealOf<Scalar>* moduli, RealOf<Scalar>* allowance) {
  double largest = 0;
  for (Index k = 0; k < system.size(); ++k) largest = std::max(largest, moduli[k] * system.scaleOf(k));
  for (Index k = 0; k < system.size(); ++k)
    allowance[k] = static_cast<RealOf<Scalar>>(aim * (moduli[k] + kSmallRow * largest / system.scaleOf(k)));
}

template <class Iteration, class Scalar>
int iterateTogether(const System<Scalar>& system, double target, Columns<const Scalar> b, Columns<Scalar> x,
                    RawBuffer& memory, const Executor& executor) {
  using Real = RealOf<Scalar>;
  const Offset size = system.size();
  const auto count = static_cast<Index>(b.count);
  const Columns<Scalar> residual{memory.reserveFor<Scalar>((kCommonVectors + Iteration::kVectors) * size * count), size,
                                 count};
  const Columns<Scalar> z{residual.column(count), size, count};
  const Columns<Real> allowance{reinterpret_cast<Real*>(z.column(count)), size, count};
  Array<Iteration> columns;
  for (Index r = 0; r < count; ++r) {
    std::copy_n(b.column(r), size, residual.column(r));
    std::fill_n(x.column(r), size, Scalar(0));
    columns.emplace_back(system, x.column(r), residual.column(r),
                         residual.column(kCommonVectors * count + Iteration::kVectors * r));
  }

  std::array<bool, Iteration::kTogether> isDone{};
  for (int step = 0;; ++step) {
    system.solve({residual.data, size, count}, z);
    executor.forRanges(count, 1, [&](Index first, Index end) {
      for (Index r = first; r < end; ++r) {
        if (isDone[r]) continue;
        columns[r].step(z.column(r));
        if (step == 0) {
          findAllowance(system, std::max<double>(target / 2, kAim * kEpsilon<Scalar>),
                        reinterpret_cast<const Real*>(z.column(r)), allowance.column(r));
        }
        isDone[r] = std::equal(residual.column(r), residual.column(r) + size, allowance.column(r),
                               [](Scalar left, Real most) { return !(magnitude(left) > most); });
      }
    });
    if (step == kMostSteps || std::count(isDone.begin(), isDone.end(), true) == count) return step;
  }
}

template <class Iteration, class Scalar>
int iterateAll(const System<Scalar>& system, double target, Columns<const Scalar> b, Columns<Scalar> x,
               SolveMemory& memory, const Executor& executor) {
  const SolveRoom room(memory.iteration, b.count);
  int steps = 0;
  for (Offset done = 0; done < b.count; done += Iteration::kTogether) {
    const Offset count = std::min(Iteration::kTogether, b.count - done);
    steps = std::max(steps, iterateTogether<Iteration>(system, target, b.part(done, count), x.part(done, count),
                                                       room.buffer(), executor));
  }
  return steps;
}

}  // namespace

Offset vectorsOf(Krylov method) {
  return kCommonVectors + (method == Krylov::ConjugateGradients ? ConjugateGradients<double>::kVectors
                                                                : MinimalResiduals<double>::kVectors);
}

template <class Scalar>
int iterate(Krylov method, const System<Scalar>& system, double target, Columns<const Scalar> b, Columns<Scalar> x,
            SolveMemory& memory, const Executor& executor) {
  return method == Krylov::ConjugateGradients
             ? iterateAll<ConjugateGradients<Scalar>>(system, target, b, x, memory, executor)
             : iterateAll<MinimalResiduals<Scalar>>(system, target, b, x, memory, executor);
}

// Only conjugate gradients give that proof. A random load seldom makes them break down, and never makes them lie.
template <class Scalar>
Fitness checkPreconditioner(const System<Scalar>& system, SolveMemory& memory, FunctionRef<void()> poll) {
  const Offset size = system.size();
  Scalar* const residual = memory.iteration.reserveFor<Scalar>(vectorsOf(Krylov::ConjugateGradients) * size);
  Scalar* const z = residual + size;
  Scalar* const x = z + size;
  std::mt19937 random;
  for (Index k = 0; k < size; ++k)
    residual[k] = static_cast<RealOf<Scalar>>((static_cast<double>(random()) / 0x1p30 - 2) / system.scaleOf(k));
  std::fill_n(x, size, Scalar(0));
  ConjugateGradients<Scalar> iteration(system, x, residual, x + size);
  for (int step = 0; step < kMostProbeSteps; ++step) {
    poll();
    system.solve({residual, size, 1}, {z, size, 1});
    iteration.step(z);
    double left = 0;
    double length = 0;
    for (Index k = 0; k < size; ++k) {
      const double scale = system.scaleOf(k);
      left += std::norm(DoubleOf<Scalar>(residual[k]) * scale);
      length += std::norm(DoubleOf<Scalar>(x[k]) / scale);
    }
    if (!(std::sqrt(length) <= std::pow(kEpsilon<Scalar>, kLongestExponent))) return Fitness::Singular;
    if (std::sqrt(left) <= kVanished) return Fitness::Sound;
  }
  return Fitness::Unstable;
}

#define DAGCHOL_DEFINE(Scalar)                                                                                      \
  template int iterate(Krylov, const System<Scalar>&, double, Columns<const Scalar>, Columns<Scalar>, SolveMemory&, \
                       const Executor&);                                                                            \
  template Fitness checkPreconditioner(const System<Scalar>&, SolveMemory&, FunctionRef<void()>);
DAGCHOL_FOR_EACH_SCALAR(DAGCHOL_DEFINE)

}  // namespace dagchol
