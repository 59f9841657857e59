// The tube waves of a section, by least squares at each frequency.
// A wave from a node goes as exp(-i w |t - t_node|), where t is the tube wave's time down the hole
// and w is complex, for attenuation. Time goes as exp(+i omega t).
#pragma once

#include <Eigen/Core>
#include <complex>
#include <span>
#include <vector>

#include "common/parallel.hpp"

namespace anisotropy::tubewave {

using Complex = std::complex<double>;
template <class T>
using Table = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// A wave that a node sends both ways, with the same sign or, if it is odd, with opposite ones.
struct Pattern {
  Index node;
  bool odd;
};

struct Hole {
  std::span<const double> levels, nodes;  // times
  std::span<const Pattern> patterns;
  // How the times change with each unknown of the hole: unknowns x levels, and x nodes.
  Eigen::Map<const Table<double>> level_moves, node_moves;
};

// The misfit is |W r|^2 - |B W r|^2, which weights down what the rows of B span: the body waves.
struct Spectra {
  Eigen::Map<const Table<Complex>> data;  // frequencies x levels
  const Complex *w, *w_by_loss;
  const double* weights;
  std::span<const Eigen::Map<const Table<double>>> bodies;
  std::span<const Index> body_of;  // for each frequency
};

// For each frequency. Amounts are of the patterns, and then of a wave that comes down past the
// first level and of one that comes up past the last.
struct SectionFit {
  Complex *amounts, *tubes, *covariances;  // the last for a noise of unit power
  double* misfit;
  // With the amounts refitted: the products of the model's derivatives by the hole's unknowns and
  // by the loss, with the residual last.
  double* products;
};

void fit_section(const Spectra& spectra, const Hole& hole, const SectionFit& out,
                 const Execution& execution);

}  // namespace anisotropy::tubewave
