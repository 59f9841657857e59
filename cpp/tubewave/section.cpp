#include "tubewave/section.hpp"

#include <Eigen/Cholesky>

namespace anisotropy::tubewave {
namespace {

// Slight damping keeps aliased patterns, which look like body waves, from blowing up.
constexpr double damping = 1e-5;

using Reals = Eigen::MatrixXd;
using Complexes = Eigen::MatrixXcd;

// Complex columns as their real parts and then their imaginary ones, with the body waves' part
// beside them. Products of these are real, and so quick.
class Weighted {
 public:
  Weighted(const Complexes& columns, const Eigen::VectorXd& weights,
           const Eigen::Map<const Table<double>>& body)
      : whole_(columns.rows(), 2 * columns.cols()) {
    whole_ << weights.asDiagonal() * columns.real(), weights.asDiagonal() * columns.imag();
    body_.noalias() = body * whole_;
  }

  Complexes times(const Weighted& other) const {
    Reals real = whole_.transpose() * other.whole_;
    real.noalias() -= body_.transpose() * other.body_;
    const Index rows = real.rows() / 2, columns = real.cols() / 2;
    Complexes result(rows, columns);
    result.real() = real.topLeftCorner(rows, columns) + real.bottomRightCorner(rows, columns);
    result.imag() = real.topRightCorner(rows, columns) - real.bottomLeftCorner(rows, columns);
    return result;
  }

 private:
  Reals whole_, body_;
};

}  // namespace

void fit_section(const Spectra& spectra, const Hole& hole, const SectionFit& out,
                 const Execution& execution) {
  const Index levels = std::ssize(hole.levels), own = std::ssize(hole.patterns), count = own + 2;
  const Index unknowns = hole.level_moves.rows(), sides = unknowns + 2;
  const Eigen::VectorXd weights = Eigen::Map<const Eigen::VectorXd>(spectra.weights, levels);
  // Each wave's time from its start, and whether it goes down (1) or up (-1) there.
  Reals travel(levels, count), way(levels, count), sign = Reals::Ones(levels, count);
  for (Index k = 0; k < count; ++k) {
    const double start = k < own    ? hole.nodes[hole.patterns[k].node]
                         : k == own ? hole.levels.front()
                                    : hole.levels.back();
    for (Index i = 0; i < levels; ++i) {
      way(i, k) = k == own || (k < own && hole.levels[i] > start) ? 1 : -1;
      travel(i, k) = way(i, k) * (hole.levels[i] - start);
    }
    if (k < own && hole.patterns[k].odd) sign.col(k) = way.col(k);
  }
  parallel(spectra.data.rows(), 4, execution, [&](Worker& worker) {
    Complexes waves(levels, count), moves(levels, sides);
    for (Index f; worker.next(f);) {
      const Complex turn = Complex(0, -1) * spectra.w[f];
      for (Index i = 0; i < waves.size(); ++i) waves(i) = sign(i) * std::exp(turn * travel(i));
      const auto& body = spectra.bodies[spectra.body_of[f]];
      const Weighted design(waves, weights, body);
      Complexes normal = design.times(design);
      normal.diagonal().array() += damping * weights.squaredNorm();
      const Complexes inverse = normal.llt().solve(Complexes::Identity(count, count));
      const Eigen::VectorXcd amounts = inverse.lazyProduct(
          design.times(Weighted(spectra.data.row(f).transpose(), weights, body)));
      waves = waves * amounts.asDiagonal();
      const Eigen::VectorXcd tubes = waves.rowwise().sum();
      moves.col(sides - 1) = spectra.data.row(f).transpose() - tubes;
      moves.col(unknowns) =
          Complex(0, -1) * spectra.w_by_loss[f] * waves.cwiseProduct(travel).rowwise().sum();
      waves = turn * waves.cwiseProduct(way);
      const Eigen::VectorXcd slope = waves.rowwise().sum();
      for (Index j = 0; j < unknowns; ++j) {
        moves.col(j) = slope.cwiseProduct(hole.level_moves.row(j).transpose());
        for (Index k = 0; k < own; ++k)
          moves.col(j) -= hole.node_moves(j, hole.patterns[k].node) * waves.col(k);
      }
      const Weighted moved(moves, weights, body);
      const Complexes along = design.times(moved), whole = moved.times(moved);
      const Complexes followed = inverse.lazyProduct(along);
      Eigen::Map<Reals>(out.products + f * sides * sides, sides, sides) =
          (whole - along.adjoint().lazyProduct(followed)).real();
      Eigen::Map<Eigen::VectorXcd>(out.amounts + f * count, count) = amounts;
      Eigen::Map<Table<Complex>>(out.covariances + f * count * count, count, count) = inverse;
      Eigen::Map<Eigen::VectorXcd>(out.tubes + f * levels, levels) = tubes;
      out.misfit[f] = whole(sides - 1, sides - 1).real();
    }
  });
}

}  // namespace anisotropy::tubewave
