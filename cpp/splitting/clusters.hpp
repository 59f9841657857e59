// Groups the answers of many windows, by average linkage.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "common/parallel.hpp"

namespace anisotropy::splitting {

class Clusters {
 public:
  struct Item {
    std::array<double, 3> place;
    double weight;
  };

  // Joins groups while the mean distance between their items is at most one. Gives each item's
  // cluster, numbered from zero by falling weight.
  const std::vector<Index>& find(std::span<const Item> items, Worker& worker);
  // The item of a cluster that lies nearest to the rest of it.
  Index centre(Index cluster) const;

 private:
  void join(Worker& worker);

  std::vector<double> distances_, linkage_, sizes_;
  std::vector<Index> labels_;
};

}  // namespace anisotropy::splitting
